// Max's message objects, as far as the package uses them. A message is an array; a list starts with a number.
// Each maker returns what takes a message and an inlet's number.
const dgram = require("dgram");

const BANG = ["bang"],
    receivers = new Set(),
    midiInputs = new Set(),
    queue = [];
const MOST_ITEMS = 256, // in a message that prepend or append builds, and in a zl that is not told otherwise
    UDP_QUEUE = 512;
const world = {
    console: [],
    sent: [],
    printed: [],
    bound: [],
    buffers: {},
    inScheduler: false,
    stalled: false, // the main thread is busy, as it is while a menu is open
    held: false, // so is the scheduler, as it is then with Overdrive off
    interruption: null, // what the scheduler does once the main thread has passed so many messages
    windows: [], // that pcontrol has opened
    haste: 1, // of scripts' timers
    port: 0,
    replyPort: 0, // in place of the defaults, which a real daemon may be using
    lose: 0, // so many packets of sound
    chosen: "", // in a file dialog
    send: (name, message) => [...receivers].forEach((box) => box.name === name && box.out(0, message)),
};

function later(act, where) {
    queue[where === "front" ? "unshift" : "push"](act);
}
setInterval(() => {
    while (queue.length && !world.stalled) queue.shift()();
}, 1);

function scheduled(act) {
    const before = world.inScheduler;
    world.inScheduler = true;
    try {
        act();
    } finally {
        world.inScheduler = before;
    }
}

const isNumber = (atom) => typeof atom === "number";
const atoms = (text) => (text.match(/(?:\\,|[^\s,])+|,/g) || []).map((word) => (isNaN(word) ? word : Number(word)));
// An argument without a point makes its place an integer.
const typed = (box, index, value) => (box.json.text.split(" ")[index + 1]?.includes(".") ? value : Math.trunc(value));
const fromRight = (list, act) => [...list.keys()].reverse().forEach((index) => act(list[index], index));

function encode([address, ...values]) {
    const text = (words) => Buffer.concat([Buffer.from(words)], (Buffer.byteLength(words) + 4) & ~3);
    const tags = values.map((value) => (!isNumber(value) ? "s" : Number.isInteger(value) ? "i" : "f"));
    return Buffer.concat([
        text(address),
        text(`,${tags.join("")}`),
        ...values.map((value, index) => {
            if (tags[index] === "s") return text(value);
            const bytes = Buffer.alloc(4);
            bytes[tags[index] === "i" ? "writeInt32BE" : "writeFloatBE"](value);
            return bytes;
        }),
    ]);
}

function* decode(data) {
    let at = 0;
    const text = () => {
        const start = at,
            end = data.indexOf(0, at);
        at = (end + 4) & ~3;
        return data.toString("utf8", start, end);
    };
    const address = text();
    if (address !== "#bundle") {
        const read = (tag) => (tag === "s" ? text() : data[tag === "i" ? "readInt32BE" : "readFloatBE"]((at += 4) - 4));
        return yield [address, ...[...text().slice(1)].map(read)];
    }
    for (at = 16; at < data.length; at += 4 + data.readInt32BE(at)) {
        yield* decode(data.subarray(at + 4, at + 4 + data.readInt32BE(at)));
    }
}

// A control shows what it is set to, and passes on a number or a click.
const control =
    (methods = {}, limit = (_, value) => value) =>
    (box) => {
        box.click = (value) => box.take([].concat(value ?? BANG));
        return ([first, ...rest]) => {
            if (first === "set") box.value = limit(box, rest[0]);
            else if (Object.hasOwn(methods, first)) methods[first](box, rest);
            else if (isNumber(first))
                box.out(0, rest.length ? (box.value = [first, ...rest]) : [(box.value = limit(box, first))]);
            else throw new Error(`${box.kind} does not understand ${first}`);
        };
    };
const colour = (name) => ({ [name]: (box, rgba) => (world[`${box.varname}-colour`] = rgba) });
const button = (box) => (box.click = () => box.out(0, BANG));
const inert = () => () => {};
const arithmetic =
    (act) =>
    (box, [right]) =>
    ([left]) =>
        box.out(0, [typed(box, 0, act(typed(box, 0, left), right))]);
const zl =
    (act) =>
    (box, [count]) =>
    (message) => {
        fromRight(
            act(message.slice(0, box.attribute("zlmaxsize") || MOST_ITEMS), count),
            (part, outlet) => part.length && box.out(outlet, part),
        );
    };
function timer(box, act) {
    let handle;
    box.onFree = () => clearTimeout(handle);
    return (ms) => {
        box.onFree();
        if (ms) handle = setTimeout(() => scheduled(act), ms);
    };
}

const midiInput = (act) => (box) => {
    const hear = (port, bytes) => act(box, port, bytes);
    midiInputs.add(hear);
    box.onFree = () => midiInputs.delete(hear);
    return inert();
};
// The second port has the channels from 17.
const channelInput = (kinds, values) =>
    midiInput((box, port, [status, ...data]) => {
        if (!kinds.includes(status & 0xf0)) return;
        const said = [...values(status & 0xf0, ...data), 16 * port + (status & 0x0f) + 1];
        fromRight(said, (value, outlet) => box.out(outlet, [value]));
    });
const midi = (port, messages) => scheduled(() => messages.forEach((each) => midiInputs.forEach((hear) => hear(port, each))));

// Past its size, a UDP object's queue drops what comes.
function udpQueue(box, isHeld, act) {
    const waiting = [];
    const drain = () => {
        while (waiting.length && !isHeld()) act(waiting.shift());
        if (waiting.length) setTimeout(drain, 1);
    };
    box.queueSize = UDP_QUEUE;
    return (message) => waiting.length < box.queueSize && waiting.push(message) === 1 && setImmediate(drain);
}

const objects = {
    inlet: inert,
    panel: inert,
    key: inert,
    // Unlike the objects below, it hears only the first port.
    midiin: midiInput((box, port, bytes) => port === 0 && box.out(0, bytes)),
    midiparse: (box) => (bytes) => box.out(7, ["midievent", ...bytes]),
    notein: channelInput([0x80, 0x90], (kind, key, velocity) => [key, kind === 0x80 ? 0 : velocity]),
    polyin: channelInput([0xa0], (_, key, pressure) => [pressure, key]),
    ctlin: channelInput([0xb0], (_, number, value) => [value, number]),
    pgmin: channelInput([0xc0], (_, program) => [program + 1]),
    touchin: channelInput([0xd0], (_, pressure) => [pressure]),
    bendin: channelInput([0xe0], (_, low, high) => [high]),
    pcontrol:
        () =>
        ([verb, file]) =>
            (verb === "loadunique" && world.windows.includes(file)) || world.windows.push(file),
    textedit: (box) => {
        box.click = (words) => box.out(0, ["text", words]);
        return inert();
    },
    outlet: (box) => (message) => box.patcher.box?.out(box.patcher.ports("outlet").indexOf(box), message),
    button,
    textbutton: button,
    toggle: control(),
    kslider: control(),
    flonum: control(),
    led: control(colour("oncolor")),
    number: control({}, (_, value) => Math.trunc(value)),
    slider: control({}, (box, value) => Math.min(Math.max(value, 0), box.json.size)),
    multislider: control({ setlist: (box, values) => (box.value = values) }),
    comment: (box) => {
        box.value = box.json.text;
        return ([first, ...rest]) =>
            first === "set" ? (box.value = rest.join(" ")) : colour("textcolor")[first](box, rest);
    },
    umenu: (box) => {
        const menu = (box.value = { items: (box.json.items || []).filter((item) => item !== ","), shown: 0 });
        box.click = (item) => {
            menu.shown = menu.items.indexOf(item);
            box.out(1, [item]);
            box.out(0, [menu.shown]);
        };
        return ([first, item]) =>
            ({
                clear: () => (menu.items = []),
                append: () => menu.items.push(item),
                set: () => (menu.shown = item),
                setsymbol: () => (menu.shown = Math.max(menu.items.indexOf(item), 0)),
            })[first]();
    },
    opendialog: (box) => () => box.out(0, [world.chosen]),
    print:
        (_, [name]) =>
        (message) =>
            world.printed.push([name, ...message]),
    pattr: (box, [name]) => {
        Object.assign(box, { varname: name, value: 0, onRestore: () => (box.value = box.json.restore ?? 0) });
        return (message) => (box.value = message);
    },
    loadbang: (box) => (box.onLoad = () => box.out(0, BANG)),
    freebang: (box) => (box.onFreebang = () => box.out(0, BANG)),
    loadmess: (box, words) => (box.onLoad = () => box.out(0, words)),
    patcherargs: (box) => (box.onLoad = () => box.out(0, box.patcher.box.args)),
    message: (box, words) =>
        (box.click = (message) => {
            const said = [[]];
            for (const word of words)
                word === "," ? said.push([]) : said.at(-1).push(/^\$\d$/.test(word) ? message[word[1] - 1] : word);
            said.forEach((each) => box.out(0, each));
        }),
    send:
        (_, [name]) =>
        (message) =>
            world.send(name, message),
    forward: (box) => (message) => (message[0] === "send" ? (box.name = message[1]) : world.send(box.name, message)),
    receive: (box, [name]) => {
        receivers.add(Object.assign(box, { name, onFree: () => receivers.delete(box) }));
        return (message) => (box.name = message[1]);
    },
    deferlow: (box) => (message) => later(() => box.out(0, message)),
    t: (box, formats) => (message) =>
        fromRight(formats, (format, outlet) => {
            box.out(outlet, { b: BANG, l: message, i: [Math.trunc(message[0])], f: [message[0]] }[format] || [format]);
        }),
    gate: (box) => (message, inlet) => (inlet ? box.value && box.out(0, message) : (box.value = message[0])),
    route: (box, keys) => (message) => {
        const type = message.length > 1 ? "list" : Number.isInteger(message[0]) ? "int" : "float";
        const byType = isNumber(message[0]) ? keys.indexOf(type) : -1,
            found = keys.indexOf(message[0]);
        if (found >= 0) box.out(found, message.length > 1 ? message.slice(1) : BANG);
        else box.out(byType < 0 ? keys.length : byType, message);
    },
    select:
        (box, keys) =>
        ([atom]) =>
            keys.includes(atom) ? box.out(keys.indexOf(atom), BANG) : box.out(keys.length, [atom]),
    prepend: (box, words) => (message) =>
        message[0] === "set" ? (words = message.slice(1)) : box.out(0, [...words, ...message].slice(0, MOST_ITEMS)),
    append: (box, words) => (message) => box.out(0, [...message, ...words].slice(0, MOST_ITEMS)),
    sprintf:
        (box, words) =>
        ([...values]) =>
            box.out(0, atoms(words.join(" ").replace(/%s/g, () => values.shift()))),
    pack: (box, values) => (message, inlet) => {
        values[inlet] = typed(box, inlet, message[0]);
        if (!inlet) box.out(0, [...values]);
    },
    unpack: (box, places) => (message) =>
        fromRight(places, (_, index) => box.out(index, [typed(box, index, message[index])])),
    iter: (box) => (message) => message.forEach((atom) => box.out(0, [atom])),
    listfunnel:
        (box, [offset = 0]) =>
        (message) => {
            if (message[0] === "offset") offset = message[1];
            else message.forEach((atom, index) => box.out(0, [offset + index, atom]));
        },
    "zl.nth": zl((list, n) => [list.slice(n - 1, n), list.filter((_, index) => index !== n - 1)]),
    "zl.slice": zl((list, n) => [list.slice(0, n), list.slice(n)]),
    "zl.rot": zl((list, n) => [[...list.slice(-n), ...list.slice(0, -n)]]),
    "zl.join": (box) => {
        const join = zl((list) => [list])(box, []);
        return (message, inlet) => (inlet ? (box.value = message) : join([...message, ...(box.value || [])]));
    },
    "zl.lookup":
        (box, list) =>
        ([index]) =>
            box.out(0, [list[index]]),
    "zl.reg": (box) => (message, inlet) => (inlet ? (box.value = message) : box.value && box.out(0, box.value)),
    int:
        (box, [value = 0]) =>
        ([atom], inlet) => {
            value = isNumber(atom) ? Math.trunc(atom) : value;
            if (!inlet) box.out(0, [value]);
        },
    change:
        (box, [last = 0]) =>
        ([value]) =>
            value !== last && box.out(0, [(last = value)]),
    counter:
        (box, [low, high], _, count = 0) =>
        () =>
            box.out(0, [low + (count++ % (high - low + 1))]),
    clip:
        (box, [low, high]) =>
        ([value]) =>
            box.out(0, [Math.min(Math.max(value, low), high)]),
    "+": (box, [right = 0]) => ([value], inlet) => (inlet ? (right = value) : box.out(0, [value + right])),
    "-": arithmetic((a, b) => a - b),
    "*": arithmetic((a, b) => a * b),
    "/": arithmetic((a, b) => a / b),
    "%": arithmetic((a, b) => a % b),
    ">": arithmetic((a, b) => Number(a > b)),
    ftom:
        (box) =>
        ([hertz]) =>
            box.out(0, [69 + 12 * Math.log2(hertz / 440)]),
    expr: (box, words) => {
        const formula = new Function(
            "x = 0",
            "y = 0",
            `const {sin, pow, trunc: int} = Math; return ${words
                .join(" ")
                .replace(/\$[if]1/g, "x")
                .replace(/\$[if]2/g, "y")
                .replace(/\\/g, "")}`,
        );
        return ([value], inlet) => (inlet ? (box.value = value) : box.out(0, [Number(formula(value, box.value))]));
    },
    delay: (box, [ms]) => timer(box, () => box.out(0, BANG)).bind(null, ms),
    metro: (box, [ms]) => {
        const beat = () => {
                wait(ms);
                box.out(0, BANG);
            },
            wait = timer(box, beat);
        return ([on]) => (on ? beat() : wait(0));
    },
    makenote:
        (box, [velocity, ms]) =>
        (pitch) => {
            const play = (force) => {
                box.out(1, [force]);
                box.out(0, pitch);
            };
            play(velocity);
            setTimeout(() => scheduled(() => play(0)), ms);
        },
    udpsend: (box, [, port]) => {
        const socket = dgram.createSocket("udp4"),
            transmit = (message) => socket.send(encode(message), port === 9440 ? world.port : port, "127.0.0.1"),
            enqueue = udpQueue(box, () => false, transmit);
        return (message) => {
            if (message[0] === "port") port = message[1];
            if (message[0] === "maxqueuesize") box.queueSize = message[1];
            if (["host", "port", "maxqueuesize"].includes(message[0])) return;
            // For the tests, /pt1 lip 0.5 is written down as /pt1/lip 0.5, which means the same.
            const noted = /^\/pt\d+$/.test(message[0]) ? [`${message[0]}/${message[1]}`, ...message.slice(2)] : message;
            if (!/\/(audio|stream)$/.test(noted[0])) world.sent.push(noted);
            enqueue(message[0] === "/daemon/reply_port" ? [message[0], world.replyPort] : message);
        };
    },
    udpreceive: (box, [port]) => {
        const socket = dgram.createSocket("udp4").bind(world.replyPort, "127.0.0.1");
        const deliver = (message) => {
            if (world.lose && message[0].endsWith("/sound")) world.lose--;
            else if (!box.freed) scheduled(() => box.out(0, message));
        };
        const enqueue = udpQueue(box, () => world.held, deliver);
        world.bound.push(port);
        box.onFree = () => {
            world.bound.splice(world.bound.indexOf(port), 1);
            socket.close();
        };
        socket.on("message", (data) => [...decode(data)].forEach(enqueue));
        return ([name, size]) => name === "maxqueuesize" && (box.queueSize = size);
    },
};

module.exports = { world, objects, atoms, later, scheduled, inert, midi };
