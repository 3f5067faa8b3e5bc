// The displays of pt.wind.
include("pt.controls.js");
var POINTS = 64;
var shape = { breath_floor: 0.016, breath_ceiling: 1, breath_curve: 1 };

var values = {
    profile: function (name) { show("profile", "setsymbol", name); },
    breath_found: function (source) { label("found", "breath source: " + source, 28); },
    breath_input: function (value) { show("input", "set", value); },
    breath: function (value) { show("breath", "set", value); },
    remember: function (_, on) { show("thru", "int", on); }
};
Object.keys(shape).forEach(function (member) {
    values[member] = function (value) {
        shape[member] = value;
        showShape();
    };
});

function loadbang() {
    fit(440, 210);
    showShape();
}

function which(_, number) {
    title("wind controller of clarinet", number);
}

function reply() {
    dispatch(values, arguments);
}

function showShape() {
    var points = [], high = Math.max(shape.breath_ceiling, shape.breath_floor + 0.01);
    for (var i = 0; i < POINTS; i++) {
        points.push(Math.pow(share(i / (POINTS - 1), shape.breath_floor, high), shape.breath_curve));
    }
    show("graph", "setlist", points);
    Object.keys(shape).forEach(function (member) { show(member, "set", shape[member]); });
}
