// One follower: its curve, and the goal beside the result.
import { controls, fill } from "./controls.js";
import { byId, onLibrary, pt, show, Watch } from "./daemon.js";
import { brightnessSheet, colours, hertz, History } from "./plots.js";

const CONTROLS = ["source", "curve", "mode", "depth", "loop"];
const POINTS = 256; // one piece
const REACH = { 1: "The goal is too bright to reach", "-1": "The goal is too dark to reach" };

// Returns what draws a frame.
export function startFollower(followers, nodes) {
  let curves = [];
  let outline, goals, results, name, watch, showControls;
  const value = (member, fallback) => pt.get(`/${name}/${member}`, fallback);

  function readCurve() {
    outline = [];
    if (value("curve", "none") !== "none") pt.send(`/${name}/read`, POINTS);
  }

  function choose() {
    watch?.end();
    name = byId("which-follower").value;
    [outline, goals, results] = [[], new History(), new History()];
    watch = new Watch({ [`/${name}/{${CONTROLS},playing,loaded,goal,achieved,reach,playhead}`]: { rate: 30 } });
    watch.on(`/${name}/goal`, (hz) => goals.add(hz));
    watch.on(`/${name}/achieved`, (hz) => results.add(hz));
    watch.on(`/${name}/curve`, readCurve);
    // A drawn curve changes under the same name.
    watch.on(`/${name}/loaded`, (loaded) => loaded !== "none" && pt.send(`/${name}/read`, POINTS));
    watch.on(`/${name}/piece`, (_, ...values) => (outline = values.map((hz, index) => [index / (POINTS - 1), hz])));
    watch.on(`/${name}/playing`, (playing) => byId("play").setAttribute("aria-pressed", Boolean(playing)));
    showControls = controls(byId("follower-controls"), watch, nodes, name, CONTROLS, { curve: () => ["none", ...curves] });
  }

  function draw() {
    const curve = brightnessSheet(byId("curve"));
    curve.line(outline, colours.cool, { filled: true });
    if (outline.length) {
      curve.pen.fillStyle = colours.text;
      curve.pen.fillRect(curve.x(value("playhead")), 0, 1, curve.height);
    }
    const following = brightnessSheet(byId("following"));
    following.line(goals.points, `${colours.cool}99`, { thickness: 5 });
    following.line(results.points, colours.warm);
    show(byId("curve-name"), value("curve", ""));
    show(byId("goal"), hertz(value("goal")));
    show(byId("result"), hertz(value("achieved")));
    const reach = REACH[value("reach")];
    show(byId("reach"), value("source") === "none" ? "An input as source goes to the speakers" : (reach ?? ""));
    byId("reach").classList.toggle("warning", Boolean(reach));
  }

  fill(byId("which-follower"), followers);
  byId("which-follower").onchange = choose;
  for (const command of ["play", "stop"]) byId(command).onclick = () => pt.send(`/${name}/${command}`);
  choose();
  onLibrary((library) => {
    curves = library.curve;
    showControls();
  });
  return draw;
}
