// The bar at the top, panic, and what the daemon has to say.
import { byId, fetchJson, pt, show, Watch } from "./daemon.js";

const NOTICE_MS = 6000;
let timer;
let refusals = 0; // of the socket in a row, while plain HTTP is answered

export function tell(text) {
  Object.assign(byId("notice"), { textContent: text, hidden: false });
  clearTimeout(timer);
  timer = setTimeout(() => (byId("notice").hidden = true), NOTICE_MS);
}

function showDevice() {
  const silent = pt.get("/daemon/backend") === "null";
  const format = `${pt.get("/daemon/rate") / 1000} kHz, ${pt.get("/daemon/block")} frames`;
  show(byId("device"), silent ? "No device: nothing is heard" : `${pt.get("/daemon/device", "")}, ${format}`);
  byId("device").classList.toggle("warning", silent);
}

async function showLink() {
  document.body.classList.toggle("away", !pt.connected);
  document.querySelector("main").inert = !pt.connected;
  show(byId("link"), pt.connected ? "Connected" : "Reconnecting");
  if (pt.connected) return;
  const isThere = await fetchJson("/?HOST_INFO").catch(() => false);
  refusals = isThere && !pt.connected ? refusals + 1 : 0;
  if (refusals > 2) tell("The daemon runs, but has no room for this page. Close another.");
}

export function startStatus() {
  new Watch({ "/daemon/{backend,device,midi,rate,block,load,dropouts,preset,notice}": { rate: 4 } });
  for (const name of ["backend", "device", "rate", "block"]) pt.on(`/daemon/${name}`, showDevice);
  pt.on("/daemon/midi", (ports) => show(byId("midi"), ports));
  pt.on("/daemon/load", (load) => show(byId("load"), `${Math.round(100 * load)}%`));
  pt.on("/daemon/dropouts", (count) => {
    show(byId("dropouts"), String(count));
    byId("dropouts").classList.toggle("warning", count > 0);
  });
  pt.on("open", showLink);
  pt.on("close", showLink);
  if (pt.connected) showLink();
  pt.on("/daemon/notice", tell);
  pt.on("/daemon/error", (address, message) => tell(`${address}: ${message}`));

  const panic = () => pt.send("/daemon/panic");
  byId("panic").onpointerdown = byId("panic").onclick = panic; // a second finger makes no click
  addEventListener("keydown", (event) => event.key === "Escape" && panic());
}
