// A Bézier patch's points, for measuring.

// use world/roster.wgsl: is_displaced
// use world/shapes/bezier/bicubic.wgsl: bezier_point, normal_of
// use world/shapes/bezier/shape.wgsl: canonical_spot, sealed
// use world/shapes/point.wgsl: BasePoint
// use world/shapes/quads.wgsl: Spot

// replaces world/probe.wgsl

fn begin_probing(index: u32) {}

fn probe(index: u32, place: vec2f, is_drawn: bool) -> BasePoint {
    var spot = Spot(index, place, false);
    if is_drawn && is_displaced() {
        spot = canonical_spot(index, place);
    }
    let base = bezier_point(spot.index, spot.uv);
    var position = base.position;
    if is_drawn {
        position = sealed(index, place, position);
    }
    return BasePoint(position, normal_of(base), spot.uv);
}
