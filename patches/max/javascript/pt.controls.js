// Included by the panels' scripts: their controls, by scripting name.
include("pt.patch.js");
var INK = [0.12, 0.12, 0.12, 1], GREY = [0.56, 0.56, 0.56, 1], ALARM = [0.84, 0.37, 0, 1];
var GREEN = [0, 0.62, 0.45, 1];

function show(name, message, values) {
    patcher.getnamed(name).message(message, values);
}

// A comment that is too long grows over its neighbours.
function label(name, words, most) {
    show(name, "set", words.length > most ? words.slice(0, most - 3) + "..." : words);
}

// The name that is the script's first argument, or else the number: 0 if none is free, and -1 until it is known.
function nameOf(kind, number) {
    var name = typeof argument(1) === "string" ? argument(1).replace(/^\d{4,}-(?=.)/, "") : "";
    return (name || kind + (number > 0 ? " " + number : "")) + (number ? "" : ": none");
}

// A switch named safe-MEMBER for each member. It takes the daemon's list of safe settings, or a member and 0 or 1.
function SafeSwitches(members) {
    this.set = function (names, on) {
        members.forEach(function (member) {
            if (on === undefined) {
                show("safe-" + member, "set", String(names).split(" ").indexOf(member) >= 0 ? 1 : 0);
            } else if (member === names) {
                show("safe-" + member, "set", on);
            }
        });
    };
}

// A typed name makes a bpatcher of Max's default size.
function fit(width, height) {
    var DEFAULT = 128, rect = patcher.box && patcher.box.rect;
    if (rect && rect[2] - rect[0] === DEFAULT && rect[3] - rect[1] === DEFAULT) {
        patcher.box.rect = [rect[0], rect[1], rect[0] + width, rect[1] + height];
    }
}

// A slider's min moves only its output, so every slider here runs from 0 to 1.
function share(value, low, high) {
    return Math.min(Math.max((value - low) / (high - low), 0), 1);
}

function pitchOf(hertz) {
    return 69 + 12 * Math.log(Math.max(hertz, 1e-9) / 440) / Math.LN2;
}

// Hands each message to the handler of its name, if there is one.
function dispatch(handlers, message) {
    var words = arrayfromargs(message);
    if (handlers.hasOwnProperty(words[0])) {
        handlers[words[0]].apply(null, words.slice(1));
    }
}

// What the daemon says is older than the hand, so it is shown only once the hand has left.
function Slider(name, first) {
    var HAND_MS = 300, touched = false, latest = first || 0;
    var leave = new Task(function () {
        touched = false;
        show(name, "set", latest);
    });

    this.touch = function (value) {
        touched = true;
        latest = value;
        leave.cancel();
        leave.schedule(HAND_MS);
    };

    this.set = function (value) {
        latest = value;
        if (!touched) {
            show(name, "set", value);
        }
    };

    this.refresh = function () { show(name, "set", latest); };

    this.cancel = function () { leave.cancel(); };
}
