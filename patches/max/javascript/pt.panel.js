// The controls of pt.panel. Argument: the voice's number or name.
include("pt.controls.js");
outlets = 3;
var TO_VOICE = 0, TO_DAEMON = 1, TO_PATCH = 2;
var VELOCITY = 90, DARKEST_HZ = 300, BRIGHTEST_HZ = 4000, MOST_GAIN = 2, SAVED_MS = 1500;
var NOTE_NAMES = "C C# D D# E F F# G G# A A# B".split(" ");
var DEFAULTS = {
    lip: 0.5, vibrato: 0, growl: 0, flutter: 0, glide: 0, life: 0.5, room: 0, keys: 0.25,
    mute: 0, a4: 440, transpose: 0, gate: -60
};
var pitch = 62, sounding = null, held = 0, byBreath = false, breath = 0, velocity = VELOCITY;
var target = 0, lastTarget = 1200, reach = 0, curve = "none", library = [], curves = [];
var leader = "none", leaderName = "none", leaders = ["none", "input", "tap"];
var presetName = "none", presetNumber = 0, chosenNumber = 0, isPanicking = false;
var unflash = new Task(showPreset);
var sliders = { breath: new Slider("breath"), brightness: new Slider("brightness"), target: new Slider("target") };
sliders.gain = new Slider("gain", 1 / MOST_GAIN);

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
        leader = source;
        showLeader();
    },
    leader_name: function (name) {
        leaderName = name;
        showLeader();
    },
    gain: function (factor) { sliders.gain.set(factor / MOST_GAIN); },
    instrument: function (name) { show("bass", "set", Number(name === "bass")); },
    midi_channel: function (channel) { show("channel", "set", "MIDI " + channel); },
    held_note: function (note) {
        held = Math.round(note);
        showKey();
    },
    safe: function (names, on) {
        if (on === undefined || names === "a4") {
            show("safe", "set", on === undefined ? Number(/\ba4\b/.test(names)) : on);
        }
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
values.mute = function (amount) { sliders.mute.set(amount ? 1 : 0); };

var daemonValues = {
    entry: function (kind, name) {
        if (kind === "curve" && library.indexOf(name) < 0) {
            library.push(name);
            showCurves();
        }
    },
    saved: function (kind) {
        if (kind === "curve") {
            listLibrary();
        } else {
            show("preset-name", "set", "saved");
            unflash.schedule(SAVED_MS);
        }
    },
    preset: function (name) {
        presetName = name;
        daemonValues.preset_number(presetNumber);
    },
    preset_number: function (number) {
        chosenNumber = presetNumber = number;
        show("preset", "set", number);
        showPreset();
    }
};

function loadbang() {
    fit(440, 210);
    label("title", nameOf("clarinet", -1), 13);
    Object.keys(sliders).forEach(function (name) { sliders[name].refresh(); });
    showTarget();
    showCurves();
    showKey();
    showDynamic();
}

function notifydeleted() {
    unflash.cancel();
    Object.keys(sliders).forEach(function (name) { sliders[name].cancel(); });
}

function which(_, number) {
    label("title", nameOf("clarinet", number), 13);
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
    show("keys", "set", held || pitch);
    show("note", "set", pitch);
    show("held", "set", held ? NOTE_NAMES[held % 12] + (Math.floor(held / 12) - 1) : " ");
}

// The menu's fourth item is the last leader that was none of the first three.
function showLeader() {
    var place = leaders.indexOf(leader);
    if (place < 0 || place > 2) {
        leaders[place = 3] = leader;
        show("leader", "clear", []);
        leaders.slice(0, 3).concat(leaders.indexOf(leaderName) < 0 ? leaderName : leader).forEach(function (name) {
            show("leader", "append", name);
        });
    }
    show("leader", "set", place);
}

function showPreset() {
    label("preset-name", chosenNumber === presetNumber ? String(presetName) : chosenNumber + ": empty", 40);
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

function daemon() {
    dispatch(daemonValues, arguments);
}

function change(member, value) {
    heard(member, value);
    outlet(TO_VOICE, member, value);
}

function slide(member, value) {
    sliders[member].touch(value);
    change(member, value);
}

function slideGain(place) {
    sliders.gain.touch(place);
    change("gain", place * MOST_GAIN);
}

function chooseBass(on) {
    change("instrument", on ? "bass" : "clarinet");
}

function makeSafe(on) {
    outlet(TO_VOICE, "safe", "a4", on);
    outlet(TO_VOICE, "safe", "transpose", on);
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
    chosenNumber = number || presetNumber;
    showPreset();
    if (number) {
        outlet(TO_DAEMON, "preset", number);
    }
}

// It writes the preset that is shown: the current one, or an empty number that has been chosen since.
function savePreset() {
    var name = chosenNumber === presetNumber ? presetName : chosenNumber;
    if (name === "none") {
        complain("save", "choose a preset's number first, and then press save");
    } else {
        outlet(TO_DAEMON, "save_preset", name);
    }
}

// A panic from anywhere comes out once, even if the patch answers it with another.
function panicked() {
    if (!isPanicking) {
        isPanicking = true;
        show("play", "set", 0);
        play(0);
        outlet(TO_PATCH, "panic");
        isPanicking = false;
    }
}
