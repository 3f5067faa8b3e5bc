// Sliders and menus for an object's settings, made from their OSCQuery nodes.
import { element, pt } from "./daemon.js";

const titled = (name) => name[0].toUpperCase() + name.slice(1);

// `shown` is a menu's value, which is listed even if it is not among the names.
export function fill(menu, names, shown = menu.value) {
  const all = names.includes(shown) || !shown ? names : [shown, ...names];
  const same = all.length === menu.length && all.every((name, index) => menu[index].value === name);
  if (!same) menu.replaceChildren(...all.map((name) => new Option(name, name)));
  menu.value = shown || all[0];
}

function slider(label, address, { MIN: min, MAX: max }) {
  const input = Object.assign(element("input"), { type: "range", min, max, step: 0.01 });
  const output = element("output");
  let held = false; // the daemon's echo lags, and must not pull the slider from under a finger
  const show = () => {
    if (!held) input.value = pt.get(address);
    output.value = Number(input.value).toFixed(2);
  };
  input.oninput = () => pt.send(address, Number(input.value));
  input.onpointerdown = () => (held = true);
  input.onpointerup = input.onpointercancel = () => (held = false);
  label.htmlFor = input.id = `set${address.replaceAll("/", "-")}`;
  label.append(output, input);
  return show;
}

function menu(label, address, names) {
  const select = Object.assign(element("select"), { id: `set${address.replaceAll("/", "-")}` });
  select.onchange = () => pt.send(address, select.value);
  label.append(select);
  return () => fill(select, names(), pt.get(address, ""));
}

// Fills `place`, and returns a function that shows the daemon's values again.
// `lists` gives the choices of a setting that takes any text.
export function controls(place, watch, nodes, instance, names, lists = {}) {
  place.replaceChildren();
  const shows = names.map((name) => {
    const { DESCRIPTION, TYPE, RANGE: [range] = [] } = nodes[name];
    const address = `/${instance}/${name}`;
    const label = Object.assign(element("label", titled(name)), { title: DESCRIPTION });
    const choices = lists[name] ?? (() => range.VALS);
    const show = TYPE === "f" ? slider(label, address, range) : menu(label, address, choices);
    watch.on(address, show);
    watch.on("/daemon/error", (refused) => refused === address && show());
    place.append(label);
    return show;
  });
  const showAll = () => shows.forEach((show) => show());
  showAll();
  return showAll;
}
