// The connection to the daemon. Of all the copies that are open, one holds it for every patch.
// Arguments: the daemon's port, its host, and the port for replies.
outlets = 3;
var TO_DAEMON = 0, TO_RECEIVER = 1, STATUS = 2;
var PING_MS = 500, GONE_AFTER_PINGS = 3, RESTORE_STEPS = 4;

var port = Number(jsarguments[1]) || 9440;
var host = typeof jsarguments[2] === "string" && jsarguments[2].charAt(0) !== "#" ? jsarguments[2] : "127.0.0.1";
var replyPort = Number(jsarguments[3]) || 9441;
var shared = new Global("pytimbre");
var active = false, lease = -1, unanswered = 0;
var ticker = new Task(tick, this);

function loadbang() {
    ticker.interval = PING_MS;
    ticker.repeat();
}

function notifydeleted() {
    ticker.cancel();
    if (active) {
        shared.held = 0;
    }
}

function tick() {
    if (!shared.held) {
        shared.held = 1;
        shared.state = "";
        active = true;
        outlet(TO_DAEMON, "host", host);
        outlet(TO_DAEMON, "port", port);
        outlet(TO_RECEIVER, "port", replyPort);
    }
    if (active) {
        if (++unanswered > GONE_AFTER_PINGS) {
            lease = -1;
            shared.state = "";
            outlet(STATUS, "open", 0);
        }
        // Every time, since a daemon that has just started does not know it.
        outlet(TO_DAEMON, "/daemon/reply_port", replyPort);
        outlet(TO_DAEMON, "/daemon/ping");
        if (shared.closed && lease >= 0) {
            shared.closed = 0;
            outlet(TO_DAEMON, "/daemon/unsubscribe");
            restore(RESTORE_STEPS);
        }
    }
    outlet(STATUS, "online", shared.state ? 1 : 0);
    outlet(STATUS, "state", shared.state || "no daemon: run pytimbre serve");
}

// Step 1 is a preset, 2 the settings over it, 3 playing, and 4 the subscriptions.
function restore(from) {
    for (var step = from; step <= RESTORE_STEPS; step++) {
        messnamed("pt.restore", "int", step);
    }
    outlet(TO_DAEMON, "/daemon/subscribe", "/daemon/backend");
    outlet(TO_DAEMON, "/daemon/subscribe", "/daemon/notice");
}
restore.local = 1;

function reply(address) {
    if (!active) {
        return;
    }
    var values = arrayfromargs(arguments).slice(1), parts = address.split("/");
    if (address === "/daemon/pong") {
        unanswered = 0;
        // A new number means that the daemon has forgotten us.
        if (values[0] !== lease) {
            lease = values[0];
            shared.state = "connected";
            outlet(STATUS, "open", 1);
            restore(1);
        }
    } else if (address === "/daemon/backend") {
        shared.state = values[0] === "null" ? "connected (no audio device)" : "connected";
    } else if (address === "/daemon/notice") {
        messnamed("pt.words", "set", values[0]);
    } else if (address === "/daemon/error") {
        error("pytimbre: " + values[0] + ": " + values[1] + "\n");
        messnamed("pt.words", "set", values[1]);
        messnamed("pt.error", "error", values[0], values[1]);
    } else {
        // A subscription comes under the name of the copy that made it, which starts with its number.
        messnamed(/^\d/.test(parts[1]) ? parts[1] : "pt.in." + parts[1], parts[2], values);
    }
}
