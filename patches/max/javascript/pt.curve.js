// The graph and the menu of pt.curve. The graph is in MIDI pitch, which makes its scale logarithmic.
include("pt.controls.js");
outlets = 4;
var TO_FOLLOWER = 0, TO_DAEMON = 1, TO_INPUT = 2, TO_TAP = 3;
var POINTS = 128, LOWEST = 48, HIGHEST = 108, MIDDLE = 78, MOVED = 0.01, SEND_MS = 100, PEN_UP_MS = 600;

// As in the draw message: a curve, a duration or 0, and a value or 0 for each point.
var under = "none", duration = 0, strokes = [];
var graph = [], names = [], penDown = false, unsent = false, awaitsTake = false;
var REACH_POINTS = 64, reach = 0, reaches = [], chosenSource = TO_INPUT, recordedSource = TO_INPUT;
var playhead = new Slider("playhead");
var sender = new Task(sendDrawing, this), lifter = new Task(liftPen, this);

var values = {
    playhead: function (position) {
        playhead.set(position);
        markReach(Math.min(Math.floor(position * REACH_POINTS), REACH_POINTS - 1));
    },
    reach: function (side) { reach = side; },
    depth: function (amount) { show("depth", "set", amount); },
    speed: function (factor) { show("speed", "set", factor); },
    max_boost: function (decibels) { show("max_boost", "set", decibels); },
    loop: function (on) { show("loop", "set", on); },
    relative: function (on) { show("relative", "set", on); },
    mode: function (mode) { show("by-note", "set", mode === "note" ? 1 : 0); },
    // While the pen is down, what the daemon says is older than the graph.
    drawing: function (state, length) {
        if (penDown) {
            return;
        }
        adopt(state, arrayfromargs(arguments).slice(2));
        if (state === "ready") {
            show("seconds", "set", length);
            outlet(TO_FOLLOWER, "read", POINTS);
        }
    },
    piece: function (offset) {
        if (!penDown && offset === 0 && arguments.length === POINTS + 1) {
            plot(arrayfromargs(arguments).slice(1));
        }
    }
};

function loadbang() {
    fit(440, 240);
    label("title", nameOf("follower", -1), 14);
    values.depth(1);
    values.speed(1);
    values.max_boost(18);
    adopt("empty", [under, duration].concat(strokes));
}

function notifydeleted() {
    [playhead, sender, lifter].forEach(function (each) { each.cancel(); });
}

function which(_, number) {
    label("title", nameOf("follower", number), 14);
    outlet(TO_FOLLOWER, "get_drawing");
    listLibrary();
}

function reply() {
    dispatch(values, arguments);
}

// What the patch has sent or saved. Until the daemon answers, only the strokes are known.
function heard(member, name) {
    if (member === "draw" || (member === "curve" && name !== "(drawn)")) {
        dropPen();
        adopt("loading", arrayfromargs(arguments).slice(1));
        plot(strokes);
        outlet(TO_FOLLOWER, "get_drawing");
    } else if (member === "undo") {
        dropPen();
    } else {
        dispatch(values, arguments);
    }
}

function adopt(state, drawing) {
    under = drawing[0];
    duration = drawing[1] || 0;
    strokes = drawing.slice(2);
    showName(state);
    if (duration) {
        show("seconds", "set", duration);
    }
    if (state === "missing" || state === "empty") {
        under = "none"; // there is nothing to draw over
        plot(strokes);
    }
}

function showName(state) {
    var edited = duration || strokes.length, name = String(under).replace(/.*[\/\\]/, "");
    var words = under === "none" ? "drawn" : name + (edited ? " (edited)" : "");
    var before = { loading: "loading ", missing: "missing: " }[state] || "";
    show("name", "textcolor", state === "missing" ? ALARM : INK);
    label("name", under === "none" && !edited ? "no curve: pick one or draw" : before + words, 36);
}

function plot(hertz) {
    for (var i = 0; i < POINTS; i++) {
        graph[i] = hertz[i] > 0 ? Math.min(Math.max(pitchOf(hertz[i]), LOWEST), HIGHEST) : MIDDLE;
    }
    show("graph", "setlist", graph);
    for (i = 0; i < REACH_POINTS; i++) {
        reaches[i] = 0;
    }
    show("reach", "setlist", reaches);
}

// The strip rises where the goal was too bright, and dips where it was too dark.
function markReach(index) {
    if (reaches[index] !== reach) {
        reaches[index] = reach;
        show("reach", "setlist", reaches);
    }
}

// Only the points that moved are sent: the rest of the curve, and its notes, stay.
function drawn() {
    var now = arrayfromargs(arguments);
    var moved = now.map(function (pitch, i) { return Math.abs(pitch - graph[i]) > MOVED; });
    if (moved.indexOf(true) >= 0) {
        strokes = now.map(function (pitch, i) {
            return moved[i] ? 440 * Math.pow(2, (pitch - 69) / 12) : strokes[i] || 0;
        });
        graph = now;
        movePen();
    }
}

function seconds(length) {
    duration = Math.max(length, 0.1);
    movePen();
}

function movePen() {
    penDown = true;
    if (!unsent) {
        unsent = true;
        sender.schedule(SEND_MS);
    }
    lifter.cancel();
    lifter.schedule(PEN_UP_MS);
}

function sendDrawing() {
    unsent = false;
    showName("ready");
    outlet(TO_FOLLOWER, ["draw", under, duration].concat(strokes));
}

function liftPen() {
    penDown = false;
    outlet(TO_FOLLOWER, "get_drawing");
}

function dropPen() {
    penDown = unsent = false;
    sender.cancel();
    lifter.cancel();
}

function load(name) {
    outlet(TO_FOLLOWER, "curve", name);
    heard("curve", name);
}

function undo() {
    dropPen();
    outlet(TO_FOLLOWER, "undo");
}

function scrub(position) {
    playhead.touch(position);
    outlet(TO_FOLLOWER, "position", position);
}

function byNote(on) {
    outlet(TO_FOLLOWER, "mode", on ? "note" : "time");
}

function fromTap(on) {
    chosenSource = on ? TO_TAP : TO_INPUT;
}

function record(on) {
    awaitsTake = !on;
    recordedSource = on ? chosenSource : recordedSource;
    outlet(recordedSource, on ? ["capture", "take"] : ["capture_end"]);
}

// The first item of the menu reads the library again.
function menu(item) {
    if (item) {
        show("library", "set", 0);
        load(names[item - 1]);
    } else {
        listLibrary();
    }
}

function listLibrary() {
    names = [];
    show("library", "clear", []);
    show("library", "append", "library");
    outlet(TO_DAEMON, "library", "curve");
}

// Every panel hears of a take. Only the one that recorded it loads it.
function daemon(member, kind, name) {
    if (kind === "curve" && member === "entry" && names.indexOf(name) < 0) {
        names.push(name);
        show("library", "append", name);
    } else if (kind === "curve" && member === "saved") {
        outlet(TO_DAEMON, "library", "curve");
        if (awaitsTake && name === "take") {
            awaitsTake = false;
            load(name);
        }
    }
}
