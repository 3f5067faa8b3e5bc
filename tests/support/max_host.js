// Runs the Max package's scripts with stand-ins for Max's globals, and prints what they send.
const fs = require("fs"), path = require("path"), vm = require("vm");
const shared = {}, receivers = {};
let sent = [];

function load(name, args, outlet) {
    const script = vm.createContext({
        jsarguments: [name, ...args],
        outlet: (index, ...message) => outlet(index, message.flat()),
        messnamed: (to, ...message) => (receivers[to] || (() => {}))(...message.flat()),
        arrayfromargs: (list) => Array.from(list),
        error: (text) => console.error(text),
        Global: function () { return shared; },
        Task: function (run) { this.repeat = run; this.cancel = () => {}; },
        Buffer: function () { this.peek = (_, start, count) => Array.from({ length: count }, (_, i) => start + i); },
    });
    vm.runInContext(fs.readFileSync(path.join(process.argv[2], name), "utf8"), script);
    return script;
}

function afterPong(lease) {
    sent = [];
    connect.reply("/daemon/pong", lease);
    return sent.slice();
}

const heard = [], blocks = [];
const connect = load("pt.connect.js", [0, 0, 0], () => {});
const object = load("pt.object.js", ["follower", 2, 0, "7-replies"], (index, message) => index || heard.push(message));
const tap = load("pt.tap.js", ["ring"], (_, message) => blocks.push(message));
receivers["pt.out"] = (...message) => sent.push(message);
receivers["pt.restore"] = (_, step) => object.restore(step);
receivers["7-replies"] = object.reply;

connect.loadbang();
[["depth", 2], ["play"], ["target", 700], ["depth", 0.5], ["seek", 1], ["subscribe", "cutoff", "rate", 100]]
    .forEach((message) => object.take(...message));
const transcripts = [afterPong(11), afterPong(12)];
connect.reply("/7-replies/cutoff", 812);
[16300, 16380, 130].forEach((position) => tap.written(position));

const voice = load("pt.object.js", ["clarinet", 1, 0, "8-replies"], () => {});
voice.take("mirror", "profile");
voice.take("breath_curve", 2);
voice.reply("profile", "ewi");
sent = [];
voice.restore(2);
console.log(JSON.stringify([...transcripts, heard, blocks, sent]));
