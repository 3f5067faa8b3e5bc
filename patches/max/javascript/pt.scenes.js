// The controls of pt.scenes.
include("pt.controls.js");
var STEPS = ["previous", "next"], SAVED_MS = 1500;
var current = "none", isChanged = false, isJustSaved = false, fade = new Slider("fade");
var unflash = new Task(function () {
    isJustSaved = false;
    showState();
});

var values = {
    preset: function (name) {
        current = name;
        label("name", String(name), 34);
    },
    upcoming_preset: function (name) { label("upcoming", name === "none" ? " " : "is " + name, 40); },
    preset_changed: function (state) {
        isChanged = Boolean(state);
        showState();
    },
    saved: function (kind) {
        if (kind === "preset") {
            isJustSaved = true;
            showState();
            unflash.schedule(SAVED_MS);
        }
    },
    fade: fade.set,
    learning: function (waiting) {
        STEPS.forEach(function (step) { show("learn-" + step, "set", step === waiting ? 1 : 0); });
    }
};
STEPS.forEach(function (step) {
    values[step + "_source"] = function (source) { show(step + "_source", "set", step + " " + source); };
});

function loadbang() {
    fit(440, 120);
}

function notifydeleted() {
    unflash.cancel();
    fade.cancel();
}

function reply() {
    dispatch(values, arguments);
}

function showState() {
    show("state", "textcolor", isJustSaved ? GREEN : ALARM);
    show("state", "set", isJustSaved ? "saved" : isChanged ? "changed" : " ");
}

function setFade(seconds) {
    fade.touch(seconds);
    outlet(0, "fade", seconds);
}

function learn(step, on) {
    outlet(0, "learn_switch", on ? step : "none");
}

function saveCurrent() {
    if (current === "none") {
        complain("save", "there is no scene to save over: type a name beside save as, and press Enter");
    } else {
        outlet(0, "save_preset", current);
    }
}

function saveAs() {
    outlet(0, "save_preset", arrayfromargs(arguments).join(" "));
    show("save-as", "clear", []);
}
