// The breath curve, as points for a multislider.
var POINTS = 64;
var low = 0, high = 1, power = 1;

function shape(member, value) {
    low = member === "breath_floor" ? value : low;
    high = member === "breath_ceiling" ? value : high;
    power = member === "breath_curve" ? value : power;
    var points = ["setlist"];
    for (var i = 0; i < POINTS; i++) {
        var share = (i / (POINTS - 1) - low) / Math.max(high - low, 0.01);
        points.push(Math.pow(Math.min(Math.max(share, 0), 1), power));
    }
    outlet(0, points);
}
