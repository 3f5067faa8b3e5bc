// Sends what has been written to a ring buffer~, a block at a time. Argument: the buffer's name.
var BLOCK = 128, RING = 16384, COUNTER_WRAP = 65536, LATE = 16 * BLOCK;
var ring = new Buffer(jsarguments[1]);
var sampleRate = 44100, next = -1, counter = 0;

function rate(hertz) {
    sampleRate = hertz;
    next = -1;
}

// Where the ring is being written now.
function written(position) {
    var edge = Math.floor(position / BLOCK) * BLOCK % RING;
    if (next < 0) {
        next = edge;
    }
    // A position just behind has been overtaken on its way here. It is not almost a lap ahead.
    if ((next - edge + RING) % RING <= LATE) {
        return;
    }
    for (; next !== edge; next = (next + BLOCK) % RING) {
        outlet(0, ["audio", counter, sampleRate].concat(ring.peek(1, next, BLOCK)));
        counter = (counter + 1) % COUNTER_WRAP;
    }
}
