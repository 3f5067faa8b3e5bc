// The settings of pt.sampler~: saved with the patch, and its file found from the patch's folder.
include("pt.patch.js");
outlets = 3;
var SETTINGS = 0, TO_BUFFER = 1, ASK = 2;
var MEMBERS = ["open", "root", "loop", "chords", "velocity", "release"];
var CONNECT_MS = 100; // for pt.connect to load, so that it can show an error
var kept = {}, saved = null, playing = "", missing = "", awaitsCopy = false;
var sayMissing = new Task(function () {
    complain("open", "pt.sampler~ cannot open " + missing + ": put it beside the patch, or send open to choose a file");
});
// In case the pattr gets its value only after this abstraction's loadbang.
var lateRecall = new Task(function () {
    recall();
    saved = new Saved(patcher);
    store();
}, this);

function loadbang() {
    recall();
    lateRecall.schedule(0);
}

function notifydeleted() {
    lateRecall.cancel();
    sayMissing.cancel();
}

function recall() {
    new Saved(patcher).read().forEach(function (message) {
        if (!kept[message[0]]) {
            take.apply(null, message);
            outlet(SETTINGS, message);
        }
    });
}

function take(member, file) {
    if (member === "open" && file === undefined) {
        outlet(ASK, "bang");
    } else if (member === "keep" && !playing) {
        complain("keep", "pt.sampler~ has no sample to keep: send open first");
    } else if (member === "keep" && !patchFolder()) {
        complain("keep", "save the patch in a folder of its own first");
    } else if (member === "keep") {
        awaitsCopy = true;
        messnamed("pt.out", "/daemon/keep_sample", playing, patchFolder());
    } else if (MEMBERS.indexOf(member) >= 0) {
        kept[member] = member === "open" ? ["open", load(String(file))] : arrayfromargs(arguments);
        store();
    }
}

// Returns the name to save: from the patch's folder if it lies there, so that the folder can move.
function load(path) {
    var folder = patchFolder() + "/";
    var name = folder !== "/" && path.indexOf(folder) === 0 ? path.slice(folder.length) : path;
    var found = [folder + name, path].filter(exists)[0];
    if (!found) {
        missing = path;
        sayMissing.schedule(CONNECT_MS);
        return playing ? kept.open[1] : name; // the last sound plays on
    }
    playing = found;
    outlet(TO_BUFFER, "replace", found);
    return name;
}

function exists(path) {
    var file = new File(path), isThere = file.isopen;
    if (isThere) {
        file.close();
    }
    return isThere;
}

// The daemon has put a copy beside the patch.
function copied(file, name) {
    if (awaitsCopy && file === playing) {
        awaitsCopy = false;
        take("open", name);
    }
}

function store() {
    if (saved) {
        saved.write(Object.keys(kept).map(function (member) { return kept[member]; }));
    }
}
