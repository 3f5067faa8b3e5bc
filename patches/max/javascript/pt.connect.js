// The connection to the daemon. Of all the copies that are open, one holds it for every patch.
// Arguments: the daemon's port, its host, and the port for replies.
include("pt.controls.js");
outlets = 4;
var TO_DAEMON = 0, GATE = 1, ONLINE = 2, ERRORS = 3;
var PING_MS = 500, GONE_AFTER_PINGS = 3, PAGE_PINGS = 10, GREY_AFTER_PINGS = 20, BLANK_AFTER_PINGS = 40;
var PAGE = /.{1,220}(?=\s|$)|.{1,220}/g; // three lines
var QUEUE = 16384; // of UDP messages. Max's own 512 last a second, if the scheduler is held up
var HOW_TO_START = "To start it, open pytimbre from your applications, or type pytimbre serve in a terminal. " +
    "To put it among your applications, type pytimbre launcher --install";
var RESTORE_STEPS = ["join", "preset", "settings", "play", "subscriptions"];
var SILENT = "connected (no audio device)", AMBER = [0.94, 0.75, 0.13, 1];

var port = Number(argument(1)) || 9440, host = argument(2) || "127.0.0.1", replyPort = Number(argument(3)) || 9441;
var counted = false, active = false, waited = false, lease = -1, unanswered = 0, wordsAge = Infinity, shown = null;
var pages = [];
var ticker = new Task(tick, this);

function loadbang() {
    fit(440, 58);
    if (!counted) {
        counted = true;
        shared.connects = (shared.connects || 0) + 1;
        outlet(TO_DAEMON, "host", host);
        outlet(TO_DAEMON, "port", port);
        outlet(TO_DAEMON, "maxqueuesize", QUEUE);
        ticker.interval = PING_MS;
        ticker.repeat();
    }
}

// From freebang, while udpsend is still there.
function closing() {
    ticker.cancel();
    if (active) {
        shared.held = 0;
        messnamed("pt.connects", "elect");
    }
    if (counted && --shared.connects === 0 && shared.state) {
        outlet(TO_DAEMON, "/daemon/roll", shared.lease); // or notes would last until the lease lapses
        shared.state = "";
    }
    counted = active = false;
}

function notifydeleted() {
    closing();
}

function elect() {
    if (counted && !shared.held) {
        tick();
    }
}

function hold() {
    shared.held = 1;
    active = true;
    // Made only now, since a udpreceive binds its port as soon as it exists.
    var receiver = patcher.getnamed("receiver"), packets = patcher.getnamed("packets");
    if (receiver) {
        patcher.remove(receiver);
    }
    receiver = patcher.newdefault(packets.rect[0], packets.rect[1] - 30, "udpreceive", replyPort);
    receiver.varname = "receiver";
    receiver.message("maxqueuesize", QUEUE);
    patcher.connect(receiver, 0, packets, 0);
    // One that stood by has missed nothing, and carries on under the old lease.
    lease = waited && shared.state ? shared.lease : -1;
}

function tick() {
    if (!shared.held) {
        hold();
    }
    waited = true;
    if (active) {
        if (++unanswered > GONE_AFTER_PINGS) {
            lease = -1;
            shared.state = "";
        }
        // Every time, since a daemon that has just started does not know it.
        outlet(TO_DAEMON, "/daemon/reply_port", replyPort);
        outlet(TO_DAEMON, roll());
        outlet(TO_DAEMON, "/daemon/ping");
        outlet(GATE, lease >= 0 ? 1 : 0);
        messnamed("pt.parts", "tick");
    }
    showState();
    wordsAge++;
    showWords();
}

// Words fade, so that an old error is not taken for a new one. A long text turns its pages.
function showWords() {
    var isOver = wordsAge >= BLANK_AFTER_PINGS, atRest = shared.state ? " " : HOW_TO_START;
    show("words", "textcolor", !isOver && wordsAge >= GREY_AFTER_PINGS ? GREY : INK);
    show("words", "set", isOver ? atRest : pages[Math.floor(wordsAge / PAGE_PINGS) % pages.length]);
}

function showState() {
    var state = shared.state || "";
    if (state !== shown) {
        shown = state;
        show("state", "set", state || "no daemon");
        show("light", "oncolor", state === SILENT ? AMBER : GREEN);
        outlet(ONLINE, state ? 1 : 0);
    }
}

function say(words, address) {
    wordsAge = 0;
    pages = String(words).match(PAGE) || [" "];
    showWords();
    if (address) {
        outlet(ERRORS, address, words);
    }
}

function restore(newLease) {
    shared.lease = lease = newLease;
    shared.state = "connected";
    outlet(TO_DAEMON, roll());
    outlet(GATE, 1);
    RESTORE_STEPS.forEach(function (step) { messnamed("pt.parts", "restore", step); });
    outlet(TO_DAEMON, "/daemon/subscribe", "/daemon/backend");
    outlet(TO_DAEMON, "/daemon/subscribe", "/daemon/notice");
    outlet(TO_DAEMON, "/daemon/subscribe", "/daemon/silenced");
    showState();
    showWords();
}

function reply(address) {
    var values = arrayfromargs(arguments).slice(1), path = String(address).split("/");
    if (!active || path.length !== 3) {
        return;
    }
    if (/^pt\d+$/.test(path[1])) {
        messnamed(path[1].slice(2) + "-part", "reply", [path[2]].concat(values));
    } else if (address === "/daemon/given") {
        messnamed(values[0].slice(2) + "-part", "given", values.slice(1));
    } else if (address === "/daemon/pong") {
        unanswered = 0;
        // A new number means that the daemon has forgotten us.
        if (values[0] !== lease) {
            restore(values[0]);
        }
    } else if (address === "/daemon/backend") {
        shared.state = values[0] === "null" ? SILENT : "connected";
    } else if (address === "/daemon/notice") {
        messnamed("pt.connects", "say", values[0]);
    } else if (address === "/daemon/silenced") {
        messnamed("pt.panic", "bang");
    } else if (address === "/daemon/kept") {
        messnamed("pt.samplers", "copied", values[0], values[1]);
    } else if (address === "/daemon/error") {
        complain(values[0], values[1]);
    } else {
        messnamed("pt.parts", "told", [path[1], path[2]].concat(values));
    }
}
