// A keyboard for one voice, and its chief controls.
import { controls, fill } from "./controls.js";
import { byId, element, pt, Watch } from "./daemon.js";
import { isSharp, pitchName } from "./pitches.js";
import { share } from "./plots.js";

const CONTROLS = ["lip", "vibrato", "expression", "gain", "dynamics", "instrument"];
const RANGES = { clarinet: [50, 94], bass: [33, 82] }; // each starts on a white key
const SOFTEST = 25;
const KEY_PX = 40; // a fingertip
const SHARP_WIDTH = 0.64;

export function startClarinet(voices, nodes) {
  const keys = byId("keys");
  const fingers = new Map(); // the pitch that each pointer holds
  let octave = 0;
  let voice;
  let watch;
  let instrument;

  function layOut() {
    const count = Math.min(Math.max(Math.floor(keys.clientWidth / KEY_PX), 7), 26);
    const naturals = [];
    const [lowest, highest] = RANGES[instrument] ?? RANGES.clarinet;
    for (let pitch = lowest; pitch <= highest; pitch++) if (!isSharp(pitch)) naturals.push(pitch);
    const lastOctave = Math.ceil((naturals.length - count) / 7);
    octave = Math.min(Math.max(octave, 0), lastOctave);
    byId("down").disabled = octave === 0;
    byId("up").disabled = octave === lastOctave;
    const shown = naturals.slice(Math.min(7 * octave, naturals.length - count)).slice(0, count);
    const key = (pitch, left, width) => {
      const made = element("div", isSharp(pitch) ? "" : pitchName(pitch), isSharp(pitch) ? "key sharp" : "key");
      made.dataset.pitch = pitch;
      Object.assign(made.style, { left: `${(100 * left) / count}%`, width: `${(100 * width) / count}%` });
      return made;
    };
    keys.replaceChildren(...shown.map((pitch, index) => key(pitch, index, 1)));
    shown.forEach((pitch, index) => {
      if (index && isSharp(pitch - 1)) keys.append(key(pitch - 1, index - SHARP_WIDTH / 2, SHARP_WIDTH));
    });
    light();
  }

  function light() {
    const held = new Set(fingers.values());
    for (const key of keys.children) key.classList.toggle("down", held.has(Number(key.dataset.pitch)));
  }

  // The new note comes before the old one's end, which makes a slur.
  function hold(finger, pitch, velocity) {
    const old = fingers.get(finger);
    if (pitch === old) return;
    pitch ? fingers.set(finger, pitch) : fingers.delete(finger);
    if (pitch) pt.send(`/${voice}/note`, pitch, velocity);
    if (old && ![...fingers.values()].includes(old)) pt.send(`/${voice}/note`, old, 0);
    light();
  }

  function touch({ pointerId, clientX, clientY }) {
    const key = document.elementFromPoint(clientX, clientY)?.closest(".key");
    if (!key) return; // a finger that strays off the keys keeps its note
    const { top, bottom } = key.getBoundingClientRect();
    hold(pointerId, Number(key.dataset.pitch), Math.round(SOFTEST + (127 - SOFTEST) * share(clientY, top, bottom)));
  }

  const liftAll = () => [...fingers.keys()].forEach((finger) => hold(finger));

  function choose() {
    liftAll();
    watch?.end();
    voice = byId("voice").value;
    watch = new Watch({ [`/${voice}/{${CONTROLS}}`]: { rate: 20 } });
    controls(byId("voice-controls"), watch, nodes, voice, CONTROLS);
    watch.on(`/${voice}/instrument`, () => {
      const before = instrument;
      instrument = pt.get(`/${voice}/instrument`);
      if (instrument !== before) layOut();
    });
  }

  keys.onpointerdown = (event) => {
    if (event.button) return;
    keys.setPointerCapture(event.pointerId);
    touch(event);
  };
  keys.onpointermove = (event) => fingers.has(event.pointerId) && touch(event);
  keys.onpointerup = keys.onpointercancel = keys.onlostpointercapture = (event) => hold(event.pointerId);
  keys.oncontextmenu = (event) => event.preventDefault();
  for (const leaving of ["blur", "pagehide"]) addEventListener(leaving, liftAll);
  document.addEventListener("visibilitychange", liftAll);
  pt.on("close", liftAll);
  for (const [id, step] of [["down", -1], ["up", 1]]) {
    byId(id).onclick = () => {
      octave += step;
      layOut();
    };
  }
  new ResizeObserver(layOut).observe(keys);
  fill(byId("voice"), voices);
  byId("voice").onchange = choose;
  choose();
}
