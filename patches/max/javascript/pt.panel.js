// The controls of pt.panel.
include("pt.controls.js");
outlets = 3;
var TO_VOICE = 0, TO_DAEMON = 1, TO_PATCH = 2;
var VELOCITY = 90, DARKEST_HZ = 300, BRIGHTEST_HZ = 4000;
var DEFAULTS = { lip: 0.5, vibrato: 0, life: 0.5, room: 0, keys: 0.25, transpose: 0, gate: -60 };
var pitch = 62, sounding = null, presetNumber = 1, byBreath = false, breath = 0, velocity = VELOCITY;
var target = 0, lastTarget = 1200, reach = 0, curve = "none", library = [], curves = [];
var leaders = ["none", "input", "tap"];
var sliders = { breath: new Slider("breath"), brightness: new Slider("brightness"), target: new Slider("target") };

var values = {
    target: function (hertz) {
        target = hertz;
        lastTarget = hertz || lastTarget;
        showTarget();
    },
    reach: function (side) {
        reach = side;
        showTarget();
    },
    curve: function (name) {
        curve = name;
        showCurves();
    },
    leader: function (source) {
        if (leaders.indexOf(source) < 0) {
            leaders.push(source);
            show("leader", "append", source);
        }
        show("leader", "set", leaders.indexOf(source));
    },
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
Object.keys(DEFAULTS).forEach(function (member) {
    sliders[member] = new Slider(member === "keys" ? "knock" : member, DEFAULTS[member]); // keys is the keyboard
    values[member] = sliders[member].set;
});

function loadbang() {
    fit(440, 210);
    show("preset", "set", presetNumber);
    Object.keys(DEFAULTS).forEach(function (member) { sliders[member].refresh(); });
    showTarget();
    showCurves();
    showKey();
    showDynamic();
}

function notifydeleted() {
    Object.keys(sliders).forEach(function (name) { sliders[name].cancel(); });
}

function which(_, number) {
    title("clarinet", number);
    listLibrary();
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

function showTarget() {
    var words = reach > 0 ? "too bright" : "too dark";
    show("aim", "set", target ? 1 : 0);
    sliders.target.set(target);
    sliders.brightness.set(share(pitchOf(lastTarget), pitchOf(DARKEST_HZ), pitchOf(BRIGHTEST_HZ)));
    show("reach", "textcolor", reach ? ALARM : INK);
    show("reach", "set", reach ? words : target ? "within reach" : "off");
}

// A curve from a file is listed too. The last item reads the library again.
function showCurves() {
    curves = ["none"].concat(library);
    if (curves.indexOf(curve) < 0) {
        curves.push(curve);
    }
    show("curve", "clear", []);
    curves.concat("(refresh)").forEach(function (name) {
        show("curve", "append", String(name).replace(/.*[\/\\]/, ""));
    });
    show("curve", "set", curves.indexOf(curve));
}

function listLibrary() {
    library = [];
    showCurves();
    outlet(TO_DAEMON, "library", "curve");
}

function daemon(member, kind, name) {
    if (kind === "curve" && member === "entry" && library.indexOf(name) < 0) {
        library.push(name);
        showCurves();
    } else if (kind === "curve" && member === "saved") {
        listLibrary();
    }
}

function change(member, value) {
    heard(member, value);
    outlet(TO_VOICE, member, value);
}

function slide(member, value) {
    sliders[member].touch(value);
    change(member, value);
}

// Off is a target of 0. The switch brings the last one back.
function aim(on) {
    change("target", on ? lastTarget : 0);
}

function slideTarget(place) {
    sliders.brightness.touch(place);
    change("target", Math.round(DARKEST_HZ * Math.pow(BRIGHTEST_HZ / DARKEST_HZ, place)));
}

function pickCurve(item) {
    if (item < curves.length) {
        change("curve", curves[item]);
    } else {
        listLibrary();
    }
}

function pickLeader(item) {
    change("leader", leaders[item]);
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
    outlet(TO_PATCH, "panic");
    outlet(TO_DAEMON, "panic");
    show("play", "set", 0);
    play(0);
}
