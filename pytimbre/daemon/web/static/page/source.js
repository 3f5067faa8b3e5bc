// One source's card: its meters, spectrum and brightness.
import { byId, pt, show, Watch } from "./daemon.js";
import { nearestPitch, pitchName } from "./pitches.js";
import { brightnessSheet, colours, hertz, History, share, sheet } from "./plots.js";

const BANDS = ["bass", "mid", "treble"];
const METER_DB = [-66, 0];
const SPECTRUM_DB = [-85, -10];
const CLIPPING_DB = -3.5; // a full-scale sine is -3
const GATE_DB = -70; // the brightness of a silent room is not worth a line
const FLASH_MS = 220;
const READING_MS = 200; // numbers that change faster cannot be read
const RATE = 30;

export class SourceCard {
  #watch;
  #history = new History();
  #hitAt = {};
  #readAt = 0;
  #inView = false;
  #observer = new IntersectionObserver((entries) => (this.#watch.inView = this.#inView = entries.at(-1).isIntersecting));

  constructor(name, onHide) {
    this.name = name;
    this.element = byId("source").content.firstElementChild.cloneNode(true);
    this.element.dataset.source = this.#part("h2").textContent = name;
    this.#part(".hide").onclick = onHide;
    const patterns = {
      [`/${name}/{bass,mid,treble,mel}`]: { rate: RATE, fall: 0.06 },
      [`/${name}/rms`]: { rate: RATE, fall: 0.06, as: `/${name}/level` },
      [`/${name}/{brightness,f0,sones,bass_hit,mid_hit,treble_hit}`]: { rate: RATE, gate: GATE_DB },
    };
    this.#watch = new Watch(patterns, this.#inView);
    this.#watch.on(`/${name}/brightness`, (hz) => this.#history.add(hz));
    for (const band of BANDS) this.#watch.on(`/${name}/${band}_hit`, () => (this.#hitAt[band] = performance.now()));
    this.#observer.observe(this.element);
  }

  end() {
    this.#observer.disconnect();
    this.#watch.end();
    this.element.remove();
  }

  draw(now) {
    if (!this.#inView) return;
    this.#drawMeters(now);
    this.#drawSpectrum();
    brightnessSheet(this.#part(".history canvas")).line(this.#history.points, colours.warm, { filled: true });
    if (now - this.#readAt > READING_MS) {
      this.#readAt = now;
      const [f0, sones] = [this.#value("f0"), this.#value("sones")];
      show(this.#part(".note"), f0 > 0 ? pitchName(nearestPitch(f0)) : "");
      show(this.#part(".pitch"), hertz(f0));
      show(this.#part(".sones"), sones > 0 ? `${sones.toFixed(sones < 10 ? 1 : 0)} sones` : "silent");
      show(this.#part(".history span"), hertz(this.#value("brightness")));
    }
  }

  #part(selector) {
    return this.element.querySelector(selector);
  }

  #value(member, fallback) {
    return pt.get(`/${this.name}/${member}`, fallback);
  }

  #drawMeters(now) {
    const { pen, width, height } = sheet(this.#part(".meters canvas"));
    const [top, bottom, step] = [20, height - 17, (width - 6) / 4];
    pen.textAlign = "center";
    ["level", ...BANDS].forEach((name, index) => {
      const [x, db] = [3 + step * (index + 0.5), 20 * Math.log10(this.#value(name))];
      const tall = (bottom - top) * share(db, ...METER_DB);
      pen.fillStyle = colours.line;
      pen.fillRect(x - 7, top, 14, bottom - top);
      pen.fillStyle = db > CLIPPING_DB ? colours.bad : index ? colours.cool : colours.text;
      pen.fillRect(x - 7, bottom - tall, 14, tall);
      pen.fillStyle = colours.dim;
      pen.fillText(index ? name : "all", x, height - 5);
      if (!index) return;
      for (const [colour, alpha] of [[colours.line, 1], [colours.warm, share(now - this.#hitAt[name], FLASH_MS, 0) || 0]]) {
        Object.assign(pen, { fillStyle: colour, globalAlpha: alpha }).beginPath();
        pen.arc(x, 10, 5, 0, 2 * Math.PI);
        pen.fill();
      }
      pen.globalAlpha = 1;
    });
  }

  #drawSpectrum() {
    const { pen, width, height } = sheet(this.#part(".spectrum canvas"));
    const mel = this.#value("mel", []);
    const step = (width - 10) / mel.length;
    pen.fillStyle = pen.createLinearGradient(0, height, 0, 0);
    pen.fillStyle.addColorStop(0.15, colours.cool);
    pen.fillStyle.addColorStop(0.85, colours.warm);
    mel.forEach((db, band) => {
      const tall = 1 + (height - 10) * share(db, ...SPECTRUM_DB);
      pen.fillRect(5 + band * step, height - 5 - tall, 0.72 * step, tall);
    });
  }
}
