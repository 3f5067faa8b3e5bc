// Between a follower's curve, in Hz, and a multislider in MIDI pitch, which makes its scale logarithmic.
outlets = 3;
var TO_FOLLOWER = 0, TO_GRAPH = 1, TO_LABELS = 2;
var POINTS = 128;
var duration = 2, drawing = null, curveName = "none";

function loaded(name, length) {
    curveName = name;
    outlet(TO_LABELS, "name", "set", name);
    if (name !== "none" && name !== "(drawn)") {
        duration = length;
        outlet(TO_LABELS, "seconds", "set", length);
        outlet(TO_FOLLOWER, "read", POINTS);
    }
}

function piece() {
    drawing = arrayfromargs(arguments).slice(1);
    var pitches = drawing.map(function (hertz) { return 69 + 12 * Math.log(hertz / 440) / Math.LN2; });
    outlet(TO_GRAPH, ["setlist"].concat(pitches));
}

function drawn() {
    drawing = arrayfromargs(arguments).map(function (pitch) { return 440 * Math.pow(2, (pitch - 69) / 12); });
    send();
}

function seconds(length) {
    duration = Math.max(length, 0.1);
    send();
}

// The daemon cannot get a drawn curve back by its name.
function restore(step) {
    if (step === 2 && curveName === "(drawn)") {
        send();
    }
}

function send() {
    if (drawing) {
        outlet(TO_FOLLOWER, ["write", drawing.length, duration, 0].concat(drawing));
    }
}
send.local = 1;
