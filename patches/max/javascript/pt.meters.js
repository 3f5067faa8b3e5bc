// The scales of pt.meters. Argument: the source.
include("pt.controls.js");

function meter(name, value, place) {
    show(name, "set", value);
    show(name + "-bar", "set", place);
}

var values = {
    rms: function (level) {
        var decibels = 20 * Math.log(Math.max(level, 1e-5)) / Math.LN10;
        meter("level", Math.round(decibels), share(decibels, -60, 0));
    },
    brightness: function (hertz) {
        meter("brightness", Math.round(hertz), share(pitchOf(hertz), pitchOf(100), pitchOf(8000)));
    },
    f0: function (hertz) {
        meter("pitch", Math.max(pitchOf(hertz), 0), share(pitchOf(hertz), 24, 108));
    }
};

function loadbang() {
    fit(300, 98);
    which(jsarguments[1]);
}

function which(source) {
    label("title", String(source), 32);
}

function reply() {
    dispatch(values, arguments);
}
