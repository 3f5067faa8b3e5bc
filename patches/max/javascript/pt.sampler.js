// The settings of pt.sampler~: saved with the patch, and its file found from the patch's folder.
include("pt.patch.js");
outlets = 3;
var SETTINGS = 0, TO_BUFFER = 1, ASK = 2;
var MEMBERS = ["open", "root", "loop", "chords", "velocity"];
var kept = {}, saved = null;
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
    } else if (MEMBERS.indexOf(member) >= 0) {
        kept[member] = member === "open" ? ["open", load(String(file))] : arrayfromargs(arguments);
        store();
    }
}

// Returns the name to save: from the patch's folder if it lies there, so that the folder can move.
function load(path) {
    var folder = patchFolder() + "/";
    var name = folder !== "/" && path.indexOf(folder) === 0 ? path.slice(folder.length) : path;
    var beside = new File(folder + name), isBeside = beside.isopen;
    if (isBeside) {
        beside.close();
    }
    outlet(TO_BUFFER, "replace", isBeside ? folder + name : path);
    return name;
}

function store() {
    if (saved) {
        saved.write(Object.keys(kept).map(function (member) { return kept[member]; }));
    }
}
