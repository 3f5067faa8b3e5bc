// The one connection, and what the panels need of it.

export const pt = new Pytimbre();
export const byId = (id) => document.getElementById(id);

// Names come from users, so they only ever become text.
export function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

export function show(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

// Nodes of the OSCQuery tree, which have each control's range and help.
export async function describe(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

// A panel's subscriptions and listeners, which end together. A hidden page has the daemon compute nothing.
const watches = new Set();
document.addEventListener("visibilitychange", () => watches.forEach((watch) => watch.update()));

export class Watch {
  #patterns;
  #stops = [];
  #inView = true;
  #subscribed = false;

  // `patterns` gives each one's stream options.
  constructor(patterns) {
    this.#patterns = Object.entries(patterns);
    watches.add(this);
    this.update();
  }

  on(address, listener) {
    this.#stops.push(pt.on(address, listener));
  }

  set inView(is) {
    this.#inView = is;
    this.update();
  }

  update() {
    const wanted = this.#inView && !document.hidden;
    if (wanted === this.#subscribed) return;
    this.#subscribed = wanted;
    for (const [pattern, options] of this.#patterns) wanted ? pt.subscribe(pattern, options) : pt.unsubscribe(pattern);
  }

  end() {
    this.inView = false;
    watches.delete(this);
    this.#stops.forEach((stop) => stop());
  }
}

// The names in the library. Its list has no last line, so it is taken once it has paused.
export function library(kind, listener) {
  const PAUSE_MS = 100;
  const EMPTY_MS = 2000; // an empty shelf gives no answer at all
  let names = new Set();
  let timer;
  const settle = (wait) => {
    clearTimeout(timer);
    timer = setTimeout(() => listener([...names]), wait);
  };
  const ask = () => {
    if (!pt.send("/daemon/library", kind)) return;
    names = new Set();
    settle(EMPTY_MS);
  };
  pt.on("/daemon/entry", (its, name) => its === kind && names.add(name) && settle(PAUSE_MS));
  pt.on("/daemon/saved", (its) => its === kind && ask());
  pt.on("open", ask);
  addEventListener("focus", ask); // the user may have been to a patch, or to the folder
  ask();
}
