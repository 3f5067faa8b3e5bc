// Drawing on canvases.

const style = getComputedStyle(document.documentElement);
export const colours = Object.fromEntries(
  ["line", "text", "dim", "warm", "cool", "bad"].map((name) => [name, style.getPropertyValue(`--${name}`).trim()]),
);

const LOWEST_HZ = 120;
const HIGHEST_HZ = 12000;
const GRID = { 250: "250", 1000: "1k", 4000: "4k" };
const GUTTER_PX = 28; // for the grid's labels
const HISTORY_MS = 10000;
const GAP_MS = 400; // no line is drawn across a longer wait for values

export const share = (value, low, high) => Math.min(Math.max((value - low) / (high - low), 0), 1);
export const hertz = (value) => (value > 0 ? `${Math.round(value)} Hz` : "");

// A cleared canvas, in CSS pixels.
export function sheet(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const size = [width, height].map((each) => Math.round(each * devicePixelRatio));
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.font = "10px system-ui, sans-serif";
  pen.lineJoin = pen.lineCap = "round";
  return { pen, width, height };
}

// Brightness upward, on a scale of octaves.
export function brightnessSheet(canvas) {
  const { pen, width, height } = sheet(canvas);
  const x = (along) => GUTTER_PX + (width - GUTTER_PX - 1) * Math.max(along, 0);
  const y = (hz) => height * (1 - share(Math.log(hz), Math.log(LOWEST_HZ), Math.log(HIGHEST_HZ)));
  for (const [hz, label] of Object.entries(GRID)) {
    pen.fillStyle = colours.line;
    pen.fillRect(GUTTER_PX, Math.round(y(hz)), width, 1);
    pen.fillStyle = colours.dim;
    pen.fillText(label, 5, y(hz) + 4);
  }

  // Points are [share of the width, Hz], and 0 Hz is a gap.
  function line(points, colour, { thickness = 1.75, filled = false } = {}) {
    const runs = [[]];
    for (const [along, hz] of points) {
      if (hz > 0) runs.at(-1).push([x(along), y(hz)]);
      else if (runs.at(-1).length) runs.push([]);
    }
    for (const run of runs.filter((each) => each.length)) {
      pen.beginPath();
      run.forEach((point) => pen.lineTo(...point));
      Object.assign(pen, { strokeStyle: colour, lineWidth: thickness, fillStyle: `${colour}1f` });
      pen.stroke();
      pen.lineTo(run.at(-1)[0], height);
      pen.lineTo(run[0][0], height);
      if (filled) pen.fill();
    }
  }

  return { pen, height, x, line };
}

// The last seconds of one value.
export class History {
  #points = [];

  add(value) {
    const now = performance.now();
    if (now - this.#points.at(-1)?.[0] > GAP_MS) this.#points.push([now, 0]);
    this.#points.push([now, value]);
    while (now - this.#points[0][0] > HISTORY_MS) this.#points.shift();
  }

  get points() {
    const now = performance.now();
    return this.#points.map(([time, value]) => [1 - (now - time) / HISTORY_MS, value]);
  }
}
