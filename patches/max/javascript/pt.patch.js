// Included by the other scripts: the user's patch, its folder, and what is saved in it.
var shared = new Global("pytimbre"); // plain values only: an object would die with the script that made it

// An argument that was left out is 0 in an abstraction, and may still be #1 in a bpatcher.
function argument(index) {
    var value = jsarguments[index];
    return value && String(value).charAt(0) !== "#" ? value : 0;
}

// An error of the patch's own, shown as the daemon's are.
function complain(about, words) {
    error("pytimbre: " + about + ": " + words + "\n");
    messnamed("pt.connects", "say", words, about);
}

function folderOf(level) {
    return String(level.filepath || "").replace(/\/?[^\/]*$/, "");
}

// The folder of the outermost patch, whose presets the daemon finds first.
function pieceFolder() {
    var level = patcher;
    while (level.parentpatcher) {
        level = level.parentpatcher;
    }
    return folderOf(level);
}

// As Max spells it, with its drive or volume, which the daemon reads. Empty until the patch has been saved.
function patchFolder() {
    var level = patcher;
    while (level.parentpatcher && (!level.filepath || /\/pt\.[^\/]*$/.test(level.filepath))) {
        level = level.parentpatcher;
    }
    return folderOf(level);
}

// A pattr inside an abstraction is not saved with the user's patch. So this one lies hidden beside the
// abstraction's box, and is named after it. It holds messages, each after a bar.
function Saved(abstraction) {
    var BAR = "|", FORMAT = 2; // 2 came with the followers' boost
    var owner = abstraction.box, home = abstraction.parentpatcher;

    function find() {
        return owner && owner.varname ? home.getnamed(owner.varname + "-saved") : null;
    }

    this.format = function () {
        return find() ? [].concat(find().getvalueof())[0] : FORMAT;
    };

    this.read = function () {
        var store = find(), messages = [];
        [].concat(store ? store.getvalueof() : []).forEach(function (atom) {
            if (atom === BAR) {
                messages.push([]);
            } else if (messages.length) {
                messages[messages.length - 1].push(atom);
            }
        });
        return messages;
    };

    this.write = function (messages) {
        var store = find(), atoms = [FORMAT];
        if (!store && owner && messages.length) {
            // Never a deleted box's name, whose pattr may still be there.
            owner.varname = owner.varname || "pt-" + Math.floor(Math.random() * 1e9).toString(36);
            store = home.newdefault(owner.rect[0], owner.rect[1], "pattr", owner.varname + "-saved");
            store.hidden = true;
        }
        messages.forEach(function (message) { atoms = atoms.concat(BAR, message); });
        if (store) {
            store.message("list", atoms);
        }
    };
}

function roll() {
    return ["/daemon/roll", shared.lease || 0].concat((shared.parts || "").match(/\S+/g) || []);
}
