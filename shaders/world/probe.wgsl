// What measure.wgsl needs of a kind of shape, shown for a flat square. Each kind's `probe.wgsl` replaces this file.

// use world/shapes/point.wgsl: BasePoint

// Reads what all of a patch's points share.
fn begin_probing(index: u32) {}

// A point that `is_drawn` is a vertex's: on a border, every patch gets the same bits for it. Otherwise it is this
// patch's own, which differs where a seam is torn.
fn probe(index: u32, place: vec2f, is_drawn: bool) -> BasePoint {
    return BasePoint(vec3f(place, 0.0), vec3f(0.0, 0.0, 1.0), place, vec4f(0.0), 0u);
}
