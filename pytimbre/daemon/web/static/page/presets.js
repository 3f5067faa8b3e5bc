import { byId, element, library, pt } from "./daemon.js";
import { tell } from "./status.js";

export function startPresets() {
  const list = byId("preset-list");
  const listed = () => [...list.children].map((button) => button.textContent);

  function mark() {
    for (const button of list.children) button.setAttribute("aria-pressed", button.textContent === pt.get("/daemon/preset"));
  }

  library("preset", (names) => {
    if (JSON.stringify(names) === JSON.stringify(listed())) return;
    const recalling = (name) => Object.assign(element("button", name), { onclick: () => pt.send("/daemon/preset", name) });
    list.replaceChildren(...names.map(recalling));
    mark();
  });
  pt.on("/daemon/preset", mark);
  pt.on("/daemon/saved", (_, name) => {
    tell(`Saved ${name}`);
    byId("save").reset();
  });
  byId("save").onsubmit = (event) => {
    event.preventDefault();
    const name = byId("preset-name").value.trim();
    const taken = listed().find((each) => each.toLowerCase() === name.toLowerCase());
    if (!taken || confirm(`Replace the preset ${taken}?`)) pt.send("/daemon/save_preset", taken ?? name);
  };
}
