// The controls of pt.wind. Argument: the voice's number or name.
include("pt.controls.js");
var POINTS = 64;
var SOURCES = { breath: "auto", lip: "cc74", bend: "pitchbend", vibrato: "cc1", growl: "none", flutter: "none" };
var CONTROLS = Object.keys(SOURCES);
var shape = { breath_floor: 0.016, breath_ceiling: 1, breath_curve: 1 };
var profile = "auto", learning = "none", breathSource = "auto", breathFound = "none", bendRange = 2;
var safety = new SafeSwitches(["profile", "channel"].concat(Object.keys(shape), CONTROLS.map(sourceOf)));

var values = {
    profile: function (name) {
        profile = name;
        show("profile", "setsymbol", name);
        showStatus();
    },
    learning: function (control) {
        learning = control;
        CONTROLS.forEach(function (each) { show("learn-" + each, "set", each === control ? 1 : 0); });
        showStatus();
    },
    breath_input: function (value) { show("input", "set", value); },
    bend_range: function (semitones) { bendRange = semitones || 1; },
    midi_channel: function (channel) { show("channel", "set", channel === "none" ? -1 : Number(channel) || 0); },
    safe: safety.set,
    remember: function (name, value) { show(name, "int", value); }
};
Object.keys(shape).forEach(function (member) {
    values[member] = function (value) {
        shape[member] = value;
        showShape();
    };
});
CONTROLS.forEach(function (control) {
    values[control] = function (value) {
        show(control, "set", control === "bend" ? share(value, -bendRange, bendRange) : value);
    };
    values[sourceOf(control)] = function (source) { show(sourceOf(control), "set", source); };
});
values.breath_source = function (source) {
    breathSource = source;
    values.breath_found(breathFound);
};
values.breath_found = function (source) {
    breathFound = source;
    show("breath_source", "set", source === "none" ? breathSource : source);
};

function sourceOf(control) {
    return control + "_source";
}

function loadbang() {
    fit(440, 210);
    which("", -1);
    CONTROLS.forEach(function (control) { values[sourceOf(control)](SOURCES[control]); });
    values.midi_channel(typeof argument(1) === "string" ? 16 : argument(1) || 1);
    values.lip(0.5);
    values.bend(0);
    showStatus();
    showShape();
}

function which(_, number) {
    label("title", "wind controller of " + nameOf("clarinet", number), 36);
}

function reply() {
    dispatch(values, arguments);
}

// What is set here is the sound check, which no scene may undo.
function change(member, value) {
    outlet(0, member, value);
    outlet(0, "safe", member, 1);
    safety.set(member, 1);
}

function setChannel(channel) {
    change("channel", channel > 0 ? channel : channel ? "none" : "all");
}

function learn(control, on) {
    if (on) {
        outlet(0, "safe", "*_source", 1);
    }
    outlet(0, "learn", on ? control : "none");
}

function showStatus() {
    show("status", "textcolor", learning === "none" ? INK : ALARM);
    label("status", learning === "none" ? "profile " + profile : "move the " + learning + " control", 26);
}

function showShape() {
    var points = [], high = Math.max(shape.breath_ceiling, shape.breath_floor + 0.01);
    for (var i = 0; i < POINTS; i++) {
        points.push(Math.pow(share(i / (POINTS - 1), shape.breath_floor, high), shape.breath_curve));
    }
    show("graph", "setlist", points);
    Object.keys(shape).forEach(function (member) { show(member, "set", shape[member]); });
}
