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

export async function fetchJson(path) {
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
  #inView;
  #subscribed = false;

  // `patterns` gives each one's stream options.
  constructor(patterns, inView = true) {
    this.#inView = inView;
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

// The library's names, by kind. A patch may save one, or a file be dropped in, so they are read again and again.
const LIBRARY_MS = 4000;
const readers = [];

export async function readLibrary() {
  const shelves = await fetchJson("/page/library.json");
  for (const [kind, names] of Object.entries(shelves)) {
    shelves[kind] = names.filter((name) => name !== "none").sort(new Intl.Collator([], { numeric: true }).compare);
  }
  readers.forEach((reader) => reader(shelves));
  return shelves;
}

const refresh = () => pt.connected && !document.hidden && readLibrary().catch(() => {}); // the next try will do
for (const news of ["open", "/daemon/saved"]) pt.on(news, refresh);
setInterval(refresh, LIBRARY_MS);

export function onLibrary(reader) {
  readers.push(reader);
  refresh();
}
