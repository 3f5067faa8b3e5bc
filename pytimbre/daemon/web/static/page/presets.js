import { byId, element, onLibrary, pt, readLibrary } from "./daemon.js";
import { tell } from "./status.js";

const asTyped = (name) => name.normalize("NFKC").toLowerCase();

export function startPresets() {
  const [list, form, field] = ["preset-list", "save", "preset-name"].map(byId);
  const button = form.querySelector("button");
  let replacing = null; // asked on the button itself, since a dialog would keep the user from Panic

  function mark() {
    for (const each of list.children) each.setAttribute("aria-pressed", each.textContent === pt.get("/daemon/preset"));
  }

  function ask(name) {
    replacing = name;
    button.textContent = name ? "Replace?" : "Save";
    button.classList.toggle("warning", Boolean(name));
  }

  async function save() {
    const name = field.value.trim();
    const taken = (await readLibrary()).preset.find((each) => asTyped(each) === asTyped(name));
    if (taken && taken !== replacing) return ask(taken);
    pt.send("/daemon/save_preset", taken ?? name);
    ask(null);
  }

  onLibrary(({ preset: names }) => {
    if (JSON.stringify(names) === JSON.stringify([...list.children].map((each) => each.textContent))) return;
    const recalling = (name) => Object.assign(element("button", name), { onclick: () => pt.send("/daemon/preset", name) });
    list.replaceChildren(...names.map(recalling));
    mark();
  });
  pt.on("/daemon/preset", mark);
  pt.on("/daemon/saved", (_, name) => {
    tell(`Saved ${name}`);
    form.reset();
  });
  field.oninput = () => ask(null);
  form.onsubmit = (event) => {
    event.preventDefault();
    save().catch((error) => tell(`Not saved: ${error.message}`));
  };
}
