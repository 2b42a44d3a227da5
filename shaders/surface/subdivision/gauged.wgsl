// What detail by error knows of a leaf: the `Change` of region.wgsl across all of it, along u and along v.
struct Gauge {
    bend: vec2f,
    sway: vec2f,
    turn: vec2f,
}
