// Sliders and menus for an object's settings, made from their OSCQuery nodes.
import { element, pt } from "./daemon.js";

const DRAG_PX = 6;

const titled = (name) => name[0].toUpperCase() + name.slice(1);

// `shown` is a menu's value, which is listed even if it is not among the names.
export function fill(menu, names, shown = menu.value) {
  const all = names.includes(shown) || !shown ? names : [shown, ...names];
  const same = all.length === menu.length && all.every((name, index) => menu[index].value === name);
  if (!same) menu.replaceChildren(...all.map((name) => new Option(name, name)));
  menu.value = shown || all[0];
}

// Each of these gives its elements, the control last, and a function that shows the daemon's value.
function slider(address, { MIN: min, MAX: max }) {
  const input = Object.assign(element("input"), { type: "range", min, max, step: 0.01 });
  const output = element("output");
  let grip = null; // the daemon's echo lags, and must not pull the slider from under a finger
  const send = () => pt.send(address, Number(input.value));
  const show = () => {
    grip = pt.connected ? grip : null;
    if (!grip) input.value = pt.get(address);
    output.value = Number(input.value).toFixed(2);
  };
  // A finger that lands on a slider may be scrolling the page, and counts only once it moves sideways or lifts.
  input.onpointerdown = ({ pointerType, clientX, clientY }) => (grip = { means: pointerType !== "touch", clientX, clientY });
  input.onpointermove = ({ clientX, clientY }) => {
    if (grip) grip.means ||= Math.abs(clientX - grip.clientX) > DRAG_PX + Math.abs(clientY - grip.clientY);
  };
  input.onpointerup = () => {
    if (grip) send();
    grip = null;
  };
  input.onpointercancel = () => {
    grip = null;
    show();
  };
  input.oninput = () => (grip?.means ?? true) && send();
  return [[output, input], show];
}

function checkbox(address) {
  const input = Object.assign(element("input"), { type: "checkbox", onchange: () => pt.send(address, input.checked) });
  return [[input], () => (input.checked = pt.get(address))];
}

function menu(address, range, names = () => range.VALS) {
  const select = Object.assign(element("select"), { onchange: () => pt.send(address, select.value) });
  return [[select], () => fill(select, names(), pt.get(address, ""))];
}

const BY_TYPE = { f: slider, i: checkbox, s: menu };

// Fills `place`, and returns a function that shows the daemon's values again.
// `lists` gives the choices of a setting that takes any text.
export function controls(place, watch, nodes, instance, names, lists = {}) {
  place.replaceChildren();
  const shows = names.map((name) => {
    const { DESCRIPTION, TYPE, RANGE: [range] = [] } = nodes[name];
    const address = `/${instance}/${name}`;
    const label = Object.assign(element("label", titled(name)), { title: DESCRIPTION });
    const [parts, show] = BY_TYPE[TYPE](address, range, lists[name]);
    label.htmlFor = parts.at(-1).id = `${place.id}-${name}`;
    label.append(...parts);
    for (const news of [address, "close"]) watch.on(news, show);
    watch.on("/daemon/error", (refused) => refused === address && show());
    place.append(label);
    return show;
  });
  const showAll = () => shows.forEach((show) => show());
  showAll();
  return showAll;
}
