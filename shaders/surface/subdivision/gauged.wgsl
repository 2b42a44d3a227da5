// What detail by error knows of a leaf: the `Change` of region.wgsl across all of it, along u and along v.
// In its table it takes two items: the bend and the sway, and then the turn.
struct Gauge {
    bend: vec2f,
    sway: vec2f,
    turn: vec2f,
}
