// One object of the daemon. Whatever is not a command is a setting: it is kept, and sent again after a restart.
// Arguments: the kind of object, its number, what to add to the number, and this copy's own receive name.
outlets = 2;
var REPLIES = 0, SETUP = 1;
var COMMANDS = ["note", "midi", "play", "stop", "release", "learn", "capture", "capture_end", "audio", "seek",
    "position", "write", "read", "save", "get", "panic", "save_preset", "library"];

var number = Math.max(Number(jsarguments[2]) || 1, 1) + (Number(jsarguments[3]) || 0);
var objectName = jsarguments[1] + (number > 1 ? number : "");
var ownName = jsarguments[4];
var settings = [], subscriptions = {}, mirrored = {}, playing = false, hasPlayed = false;

function loadbang() {
    outlet(SETUP, "replies", "set", "pt.in." + objectName);
    outlet(SETUP, "note", "set", "/" + objectName + "/note");
    outlet(SETUP, "midi", "set", "/" + objectName + "/midi");
}

function notifydeleted() {
    new Global("pytimbre").closed = 1;
    if (hasPlayed && jsarguments[1] === "clarinet") {
        tell(["release"]);
    }
}

// Notes go round this script, on the scheduler's thread. It is only told that there was one.
function played() {
    hasPlayed = true;
}

function take(member) {
    var message = arrayfromargs(arguments);
    if (member === "subscribe") {
        subscriptions[message[1]] = message.slice(2);
        subscribe(message[1]);
    } else if (member === "mirror") {
        mirror(message[1]);
    } else {
        tell(message);
        if (member === "play" || member === "stop") {
            playing = member === "play";
        } else if (COMMANDS.indexOf(member) < 0) {
            keep(message);
            mirror(member);
        }
    }
}

function reply(member) {
    var message = arrayfromargs(arguments);
    var known = settings.some(function (kept) { return kept[0] === member && kept[1] === message[1]; });
    if (mirrored[member] && !known) {
        keep(message);
        // The daemon tells changes in any order. A profile goes first, or it would undo the settings made over it.
        if (member === "profile") {
            settings.unshift(settings.pop());
        }
    }
    outlet(REPLIES, message);
}

function restore(step) {
    if (step === (objectName === "daemon" ? 1 : 2)) {
        settings.forEach(function (message) { tell(message); });
    } else if (step === 3 && playing) {
        tell(["play"]);
    } else if (step === 4) {
        Object.keys(subscriptions).forEach(function (member) { subscribe(member); });
    }
}

function tell(message) {
    messnamed("pt.out", "/" + objectName + "/" + message[0], message.slice(1));
}
tell.local = 1;

// The newest goes last, so that they are sent again in the order in which they were made.
function keep(message) {
    settings = settings.filter(function (kept) { return kept[0] !== message[0]; }).concat([message]);
}
keep.local = 1;

function mirror(member) {
    if (!mirrored[member]) {
        mirrored[member] = true;
        subscriptions[member] = subscriptions[member] || [];
        subscribe(member);
    }
}
mirror.local = 1;

// Each copy has values sent under a name of its own, so that their options never mix.
function subscribe(member) {
    var head = ["/" + objectName + "/" + member, "as", "/" + ownName + "/" + member];
    messnamed("pt.out", "/daemon/subscribe", head.concat(subscriptions[member]));
}
subscribe.local = 1;
