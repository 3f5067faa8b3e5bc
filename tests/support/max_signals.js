// The signal objects that the package's own logic rests on, a vector at a time. Filters and faders are silent here.
const fs = require("fs");
const { world, later, scheduled, inert } = require("./max_objects");

const VECTOR = 64,
    SILENCE = new Float64Array(VECTOR),
    running = new Set();
let rate = 44100,
    vectors = 0,
    recording = [],
    clock;

function output(box, outlet) {
    if (box.inner) return input(box.inner.ports("outlet")[outlet], 0);
    if (box.kind === "inlet")
        return box.patcher.box ? input(box.patcher.box, box.patcher.ports("inlet").indexOf(box)) : SILENCE;
    if (box.perform && box.at !== vectors) [box.at, box.vectors] = [vectors, box.perform()];
    return box.vectors?.[outlet] || SILENCE;
}

function input(box, inlet) {
    const feeds = box.feeds.filter((feed) => feed.inlet === inlet).map((feed) => output(feed.from, feed.outlet));
    return feeds.length ? feeds.reduce((sum, each) => sum.map((value, index) => value + each[index])) : SILENCE;
}

function perform(box, act) {
    running.add(Object.assign(box, { perform: act, onFree: () => running.delete(box) }));
    return inert();
}

const OPERATORS = {
    min: Math.min,
    max: Math.max,
    pow: Math.pow,
    exp: Math.exp,
    floor: Math.floor,
    fract: (x) => x - Math.floor(x),
    fixdenorm: (x) => x,
    clamp: (x, low, high) => Math.min(Math.max(x, low), high),
    mtof: (pitch) => 440 * 2 ** ((pitch - 69) / 12),
    mstosamps: (ms) => (ms * rate) / 1000,
    dim: (store) => store.samples.length,
    channels: (store) => (store.right ? 2 : 1),
    poke: (store, value, index) => (store.samples[index] = value),
    // Any interpolation is taken as linear.
    peek: (store, index, channel, interpolation) => {
        const samples = channel ? store.right : store.samples,
            whole = Math.floor(index),
            first = samples[whole] ?? 0;
        return interpolation ? first + (index - whole) * ((samples[whole + 1] ?? 0) - first) : first;
    },
};

function delayLine(size) {
    const past = new Float64Array(size),
        at = (back) => past[(now - back + size) % size];
    let now = 0;
    return {
        read: (back) => at(Math.floor(back)) * (1 - (back % 1)) + at(Math.floor(back) + 1) * (back % 1),
        write: (value) => {
            past[now] = value;
            now = (now + 1) % size;
        },
    };
}

// Apart from its declarations, the GenExpr in the package is JavaScript too.
function gen(box) {
    const state = {},
        setters = {},
        count = box.json.numoutlets;
    const code = box.json.patcher.boxes.find((each) => each.box.code).box.code;
    const body = code.replace(
        /^(Buffer|Data|Delay|History|Param) (\w+)(?:\((.*)\))?;$/gm,
        (_, kind, name, inside = "") => {
            const [first, low, high] = inside.split(",").map((each) => Number(each.replace(/.*=/, "")));
            state[name] =
                { Data: () => ({ samples: new Float64Array(first) }), Delay: () => delayLine(first) }[kind]?.() ??
                first;
            if (kind === "Param") setters[name] = (value) => (state[name] = OPERATORS.clamp(value, low, high));
            if (kind === "Buffer") setters[name] = (value) => (state[name] = world.buffers[value]);
            return "";
        },
    );
    const names = Object.keys(state),
        locals = new Set([...body.matchAll(/(\w+) ?=(?!=)/g)].map((match) => match[1]));
    const run = new Function(
        "operators",
        "state",
        "samplerate",
        "outs",
        `"use strict";
        const {${Object.keys(OPERATORS)}} = operators;
        let {${names}} = state, ${[...locals].filter((name) => !names.includes(name))};
        for (let $ = 0; $ < ${VECTOR}; $++) {
            ${body}
            ${Array.from({ length: count }, (_, index) => `outs[${index}][$] = out${index + 1};`).join("")}
        }
        Object.assign(state, {${names}});
        return outs;`,
    );
    perform(box, () =>
        run(
            OPERATORS,
            state,
            rate,
            Array.from({ length: count }, () => new Float64Array(VECTOR)),
        ),
    );
    return ([name, value]) => setters[name](value);
}

const signals = {
    ...Object.fromEntries(
        "*~ -~ /~ abs~ biquad~ comb~ ezdac~ filtercoeff~ maximum~ minimum~ mtof~ slide~ sqrt~"
            .split(" ")
            .map((name) => [name, inert]),
    ),
    "line~":
        (box) =>
        ([goal]) =>
            (box.value = goal),
    "gen~": gen,
    "+~": (box) =>
        perform(box, () => {
            const right = input(box, 1);
            return [input(box, 0).map((left, index) => left + right[index])];
        }),
    // The microphone hears a steady A3.
    "ezadc~": (box) =>
        perform(box, () => [
            SILENCE.map((_, index) => 0.2 * Math.sin((2 * Math.PI * 220 * (vectors * VECTOR + index)) / rate)),
        ]),
    "dac~": (box) => perform(box, () => void recording.push(...input(box, 0))),
    "count~": (box, [, limit]) => perform(box, () => [SILENCE.map((_, index) => (vectors * VECTOR + index) % limit)]),
    "poke~": (box, [name]) => perform(box, () => world.buffers[name].samples.set(input(box, 0), input(box, 1)[0])),
    "peek~":
        (_, [name]) =>
        ([index, value]) =>
            (world.buffers[name].samples[index] = value),
    "info~":
        (box, [name]) =>
        () =>
            box.out(0, [world.buffers[name].rate]),
    "dspstate~": (box) => {
        perform(box, () => {});
        return (box.onAudio = () => box.out(1, [rate]));
    },
    "snapshot~": (box, [ms]) =>
        perform(box, () => {
            if (vectors % Math.round((ms * rate) / 1000 / VECTOR) === 0) box.out(0, [input(box, 0)[0]]);
        }),
    // It reads only mono and stereo 16-bit WAV files with a plain header.
    "buffer~": (box, [name]) => {
        const buffer = (world.buffers[name] = { samples: new Float32Array(box.attribute("samps") || 0) });
        return ([, file]) =>
            later(() => {
                const data = fs.readFileSync(file);
                buffer.rate = data.readUInt32LE(24);
                const count = data.readUInt16LE(22),
                    length = (data.length - 44) / 2 / count;
                [buffer.samples, buffer.right] = Array.from({ length: count }, (_, channel) =>
                    Float32Array.from({ length }, (_, index) => data.readInt16LE(44 + 2 * (count * index + channel)) / 32768),
                );
                box.value = file;
                box.out(1, ["bang"]);
            });
    },
};

function advance(until) {
    scheduled(() => {
        for (; vectors < until; vectors++) running.forEach((box) => output(box, 0));
    });
}

const audio = {
    // In step with the clock.
    start(hertz) {
        const began = performance.now(),
            first = vectors;
        rate = hertz;
        running.forEach((box) => box.onAudio?.());
        clearInterval(clock);
        clock = setInterval(() => advance(first + ((performance.now() - began) * rate) / 1000 / VECTOR), 1);
    },
    // What has reached dac~ since the last call, after making so many seconds more at once.
    sound(seconds) {
        advance(vectors + (seconds * rate) / VECTOR);
        return recording.splice(0);
    },
};

module.exports = { signals, audio };
