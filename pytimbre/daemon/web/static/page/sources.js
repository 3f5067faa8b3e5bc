// Which sources have a card: those that were asked for, and those that have sounded lately.
import { byId, pt, Watch } from "./daemon.js";
import { SourceCard } from "./source.js";

const SOUNDING = 0.001; // -60 dBFS
const LINGER_MS = 30000;
const ARRANGE_MS = 250;

// Returns what draws a frame.
export function startSources(names) {
  const cards = new Map();
  const heardAt = new Map();
  const chosen = new Map([["input", true], ["clarinet", true]]); // to be shown, or hidden

  function arrange() {
    const wanted = names.filter((name) => chosen.get(name) ?? performance.now() - heardAt.get(name) < LINGER_MS);
    if (wanted.length === cards.size && wanted.every((name) => cards.has(name))) return;
    for (const [name, card] of cards) if (!wanted.includes(name)) cards.delete(name) && card.end();
    for (const name of wanted.filter((each) => !cards.has(each))) {
      cards.set(name, new SourceCard(name, () => choose(name, false)));
      byId("cards").append(cards.get(name).element);
    }
    const others = names.filter((name) => !cards.has(name));
    byId("another").replaceChildren(new Option("Show a source", ""), ...others.map((name) => new Option(name, name)));
  }

  function choose(name, shown) {
    chosen.set(name, shown);
    arrange();
    cards.get(name)?.element.scrollIntoView({ block: "nearest", inline: "center" });
  }

  new Watch({ "/*/rms": { rate: 10 } });
  for (const name of names) pt.on(`/${name}/rms`, (rms) => rms > SOUNDING && heardAt.set(name, performance.now()));
  byId("another").onchange = (event) => choose(event.target.value, true);
  setInterval(arrange, ARRANGE_MS);
  arrange();
  return (now) => cards.forEach((card) => card.draw(now));
}
