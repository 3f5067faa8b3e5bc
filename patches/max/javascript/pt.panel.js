// The controls of pt.panel.
include("pt.controls.js");
outlets = 2;
var TO_VOICE = 0, TO_DAEMON = 1;
var VELOCITY = 90;
var pitch = 62, sounding = null, presetNumber = 1, byBreath = false, breath = 0, velocity = VELOCITY;
var sliders = { breath: new Slider("breath"), lip: new Slider("lip"), vibrato: new Slider("vibrato") };

var values = {
    lip: sliders.lip.set,
    vibrato: sliders.vibrato.set,
    breath: function (value) {
        breath = value;
        showDynamic();
    },
    dynamics: function (source) {
        byBreath = source === "breath";
        showDynamic();
    },
    note: function (_, force) {
        velocity = force === undefined ? 100 : force || velocity;
        showDynamic();
    },
    remember: function (_, key) {
        pitch = key;
        showKey();
    }
};

function loadbang() {
    fit(440, 210);
    show("preset", "set", presetNumber);
    sliders.lip.set(0.5);
    showKey();
    showDynamic();
}

function notifydeleted() {
    Object.keys(sliders).forEach(function (name) { sliders[name].cancel(); });
}

function which(_, number) {
    title("clarinet", number);
}

function reply() {
    dispatch(values, arguments);
}

// What the patch has sent or saved.
function heard(member) {
    byBreath = byBreath || member === "breath";
    dispatch(values, arguments);
}

// Until breath is sent, velocity sets the dynamic. The slider shows whichever does, so a touch goes on from there.
function showDynamic() {
    sliders.breath.set(byBreath ? breath : velocity / 127);
}

function showKey() {
    show("keys", "set", pitch);
    show("note", "set", pitch);
}

function slide(member, value) {
    sliders[member].touch(value);
    heard(member, value);
    outlet(TO_VOICE, member, value);
}

function key(number) {
    show("play", "set", 1);
    note(number);
    play(1);
}

function note(number) {
    pitch = number;
    showKey();
    outlet(TO_VOICE, "remember", "key", pitch);
    play(sounding !== null);
}

// The new note starts before the old one ends, which makes a slur.
function play(on) {
    var old = sounding;
    sounding = on ? pitch : null;
    if (sounding !== old && sounding !== null) {
        outlet(TO_VOICE, "note", sounding, VELOCITY);
        values.note(sounding, VELOCITY);
    }
    if (sounding !== old && old !== null) {
        outlet(TO_VOICE, "note", old, 0);
    }
}

function preset(number) {
    presetNumber = number;
    outlet(TO_DAEMON, "preset", number);
}

function savePreset() {
    outlet(TO_DAEMON, "save_preset", presetNumber);
}

function panic() {
    outlet(TO_DAEMON, "panic");
    show("play", "set", 0);
    play(0);
}
