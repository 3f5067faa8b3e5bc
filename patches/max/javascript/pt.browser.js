// The menu and the trace of pt.browser.
include("pt.controls.js");
include("pt.descriptors.js");
outlets = 2;
var TO_SOURCE = 0, VALUE = 1;
var RATE = 30, POINTS = 5 * RATE;
var chosen = null, trace = [];

function loadbang() {
    fit(440, 210);
    show("menu", "clear", []);
    DESCRIPTORS.forEach(function (descriptor) { show("menu", "append", descriptor.name); });
    follow(chosen || DESCRIPTORS[0]);
}

function which(source) {
    label("title", "descriptors of " + source, 30);
}

function pick(name) {
    var found = DESCRIPTORS.filter(function (descriptor) { return descriptor.name === name; })[0];
    if (!found) {
        error("pt.browser: there is no descriptor " + name + "\n");
        return;
    }
    follow(found);
    outlet(TO_SOURCE, "remember", "descriptor", name);
}

function heard(member, _, name) {
    if (member === "remember") {
        pick(name);
    }
}

function follow(descriptor) {
    if (chosen) {
        outlet(TO_SOURCE, "unsubscribe", chosen.name);
    }
    chosen = descriptor;
    for (var i = 0; i < POINTS; i++) {
        trace[i] = 0;
    }
    show("menu", "setsymbol", chosen.name);
    show("unit", "set", chosen.unit || " ");
    label("help", chosen.help, 210);
    show("trace", "setlist", trace);
    outlet(TO_SOURCE, "subscribe", chosen.name, "rate", RATE);
}

// The last five seconds, over the descriptor's usual span. A list is stretched over the whole trace.
function reply(member, value) {
    if (chosen && member === chosen.name) {
        var scale = chosen.logarithmic ? pitchOf : Number;
        var values = arrayfromargs(arguments).slice(1);
        var heights = values.map(function (each) {
            return share(scale(each), scale(chosen.view[0]), scale(chosen.view[1]));
        });
        trace = values.length === 1 ? trace.slice(1).concat(heights) : trace.map(function (_, point) {
            return heights[Math.floor(point * heights.length / POINTS)];
        });
        show("trace", "setlist", trace);
        show("value", "set", value);
        outlet(VALUE, values.length === 1 ? value : values);
    }
}
