// A stand-in for Max: it loads patches, passes their messages, runs their scripts, and speaks UDP.
// It is our reading of Max's reference pages, and so proves the package's logic, but nothing about Max.
// A line of JSON on stdin is a command and its arguments; a line on stdout answers it.
const fs = require("fs"),
    path = require("path"),
    readline = require("readline"),
    vm = require("vm");
const { world, objects, atoms, later, scheduled, midi } = require("./max_objects");
const { signals, audio } = require("./max_signals");

const PACKAGE = process.argv[2],
    globals = {},
    opened = {};
let lastNumber = 1000;

function locate(name) {
    return ["patchers", "patchers/parts", "javascript"]
        .map((each) => path.join(PACKAGE, each, name))
        .find(fs.existsSync);
}

class Box {
    constructor(patcher, json) {
        Object.assign(this, { patcher, json, varname: json.varname || "", hidden: false, cords: [], feeds: [] });
        const [x, y, width, height] = json.patching_rect;
        this.rect = [x, y, x + width, y + height];
        this.words = ["newobj", "message"].includes(json.maxclass) ? atoms(json.text).map(patcher.fill) : [];
        this.kind = json.maxclass === "newobj" ? this.words.shift() : json.maxclass;
        const file = locate(json.name || `${this.kind}.maxpat`);
        const make = file ? abstraction : { js: script, ...objects, ...signals }[this.kind];
        if (!make) throw new Error(`no such object: ${this.kind}`);
        const settings = this.words.findIndex((word) => String(word).startsWith("@"));
        this.attribute = (name) => (settings < 0 ? undefined : this.words[this.words.indexOf(`@${name}`) + 1]);
        this.take = make(
            this,
            file
                ? json.args?.map(patcher.fill) || this.words
                : this.words.slice(0, settings < 0 ? undefined : settings),
            file,
        );
    }

    // From right to left, as in Max.
    out(outlet, message) {
        if (world.interruption && !world.inScheduler && !world.interruption.after--) interrupt();
        const cords = this.cords.filter((cord) => cord.outlet === outlet).sort((a, b) => b.to.rect[0] - a.to.rect[0]);
        for (const { to, inlet } of cords) if (!to.freed) to.take(message, inlet);
    }

    message(...words) {
        const message = words.flat();
        this.take(["list", "int"].includes(message[0]) ? message.slice(1) : message, 0);
    }

    getvalueof() {
        return this.value;
    }

    free() {
        this.inner?.free();
        this.onFree?.();
        this.freed = true;
    }
}

class Patcher {
    constructor(file, args = [], box = null) {
        const number = ++lastNumber;
        Object.assign(this, { filepath: file, box, parentpatcher: box?.patcher || null, boxes: [] });
        this.json = JSON.parse(fs.readFileSync(file, "utf8")).patcher;
        const unset = (word) => (box.kind === "bpatcher" ? word : 0);
        this.fill = (word) => {
            if (!box || !/^#\d/.test(word)) return word;
            const value = word[1] === "0" ? number : (args[word[1] - 1] ?? unset(word));
            return word.length === 2 ? value : value + word.slice(2);
        };
        this.boxes = this.json.boxes.map((each) => new Box(this, each.box));
        const byId = (id) => this.boxes.find((each) => each.json.id === id);
        for (const {
            patchline: { source, destination },
        } of this.json.lines) {
            this.connect(byId(source[0]), source[1], byId(destination[0]), destination[1]);
        }
    }

    ports(kind) {
        return this.boxes.filter((box) => box.kind === kind).sort((a, b) => a.rect[0] - b.rect[0]);
    }

    // Subpatchers first.
    each(act) {
        this.boxes.forEach((box) => box.inner?.each(act));
        [...this.boxes].forEach(act);
    }

    connect(from, outlet, to, inlet) {
        from.cords.push({ outlet, to, inlet });
        to.feeds.push({ from, outlet, inlet });
    }

    getnamed(name) {
        return this.boxes.find((box) => box.varname === name) || null;
    }

    newdefault(x, y, ...words) {
        const json = {
            id: `new-${++lastNumber}`,
            maxclass: "newobj",
            text: words.join(" "),
            patching_rect: [x, y, 99, 22],
        };
        return this.boxes[this.boxes.push(new Box(this, json)) - 1];
    }

    remove(box) {
        this.boxes = this.boxes.filter((each) => each !== box);
        box.free();
    }

    free() {
        this.boxes.forEach((box) => box.free());
    }
}

function abstraction(box, args, file) {
    box.args = args;
    box.inner = new Patcher(file, args, box);
    const inlets = box.inner.ports("inlet");
    return (message, inlet) => inlets[inlet].out(0, message);
}

function script(box, args) {
    const run = (name) => vm.runInContext(fs.readFileSync(locate(name), "utf8"), context, name);
    const context = vm.createContext({
        jsarguments: args,
        patcher: box.patcher,
        include: run,
        outlet: (index, ...message) => box.out(index, Array.from(message.flat())),
        messnamed: (name, ...message) => world.send(name, Array.from(message.flat())),
        arrayfromargs: (list) => Array.from(list),
        error: (text) => world.console.push(text.trim()),
        Global: function (name) {
            return (globals[name] ??= {});
        },
        File: function (name) {
            return { isopen: fs.existsSync(name), close() {} };
        },
        Buffer: function (name) {
            this.peek = (_, start, count) => Array.from(world.buffers[name].samples.subarray(start, start + count));
        },
        Task: function (act) {
            let timer,
                turn = 0;
            const due = () => {
                const own = turn;
                later(() => own === turn && act());
            };
            this.cancel = () => {
                turn++;
                clearTimeout(timer);
            };
            this.schedule = (ms) => {
                this.cancel();
                timer = setTimeout(due, ms / world.haste);
            };
            this.repeat = () => {
                due();
                timer = setInterval(due, this.interval / world.haste);
            };
        },
    });
    run(args[0]);
    box.variables = context;
    box.onLoad = () => context.loadbang?.();
    box.onFree = () => context.notifydeleted?.();
    const call = ([name, ...rest]) => {
        if (!Object.hasOwn(context, name)) throw new Error(`${args[0]}: no function ${name}`);
        context[name](...rest);
    };
    // What comes from the scheduler waits at the front of the queue, which reverses it.
    return (message) => (world.inScheduler ? later(() => box.freed || call(message), "front") : call(message));
}

// A patch's name, then boxes: each by its scripting name, its text, its file or its class.
function find(route) {
    const [patch, ...names] = route.split("/");
    return names.reduce(
        (outer, name) => {
            const box =
                outer.inner.getnamed(name) ||
                outer.inner.boxes.find((each) => [each.json.text, each.json.name, each.kind].includes(name));
            if (!box) throw new Error(`no ${name} in ${route}`);
            return box;
        },
        { inner: opened[patch] },
    );
}

// With Overdrive on, the scheduler is a thread of its own, and can come between any two messages.
function interrupt() {
    const { route, message } = world.interruption;
    world.interruption = null;
    scheduled(() => find(route).take(message, 0));
}

const commands = {
    open(name, file, { pattrFirst = true, as = file }) {
        const patch = (opened[name] = new Patcher(file)),
            steps = ["onRestore", "onLoad"];
        patch.filepath = as;
        for (const step of pattrFirst ? steps : steps.reverse()) patch.each((box) => box[step]?.());
    },
    close(name) {
        opened[name].each((box) => box.onFreebang?.());
        opened[name].free();
        delete opened[name];
    },
    // Only the patch's own boxes are saved, and of their values only a pattr's.
    save(name, file) {
        const patch = opened[name];
        const boxes = patch.boxes.map((box) => ({
            box: { ...box.json, varname: box.varname, restore: box.kind === "pattr" ? box.value : undefined },
        }));
        fs.writeFileSync((patch.filepath = file), JSON.stringify({ patcher: { ...patch.json, boxes } }));
    },
    send: (route, inlet, messages) => scheduled(() => messages.forEach((each) => find(route).take(each, inlet))),
    // From the main thread. False if that was over before the scheduler's message was due.
    interrupted(route, message, other, after) {
        world.interruption = { route, message: other, after };
        find(route).take(message, 0);
        const happened = !world.interruption;
        world.interruption = null;
        return happened;
    },
    midi,
    emit: (route, messages) => scheduled(() => messages.forEach((each) => find(route).out(0, each))),
    click: (route, value) => find(route).click(value),
    value: (route) => find(route).value,
    instance: (route) => find(`${route}/pt.object/js`).variables.instance,
    rect: (route) => find(route).rect,
    drain: (list) => world[list].splice(0),
    get: (name) => world[name],
    set: (settings) => void Object.assign(world, settings),
    ...audio,
};

process.on("uncaughtException", (error) => world.console.push(error.stack));
readline
    .createInterface({ input: process.stdin })
    .on("close", process.exit)
    .on("line", (line) => {
        const [command, ...args] = JSON.parse(line);
        try {
            console.log(JSON.stringify({ answer: commands[command](...args) ?? null }));
        } catch (error) {
            console.log(JSON.stringify({ error: error.stack }));
        }
    });
