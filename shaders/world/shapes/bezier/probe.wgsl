// A Bézier patch's points, for measuring.

// use world/roster.wgsl: is_displaced
// use world/shapes/bezier/bicubic.wgsl: bezier_point
// use world/shapes/bezier/shape.wgsl: bezier_base, canonical_spot, sealed
// use world/shapes/point.wgsl: BasePoint
// use world/shapes/quads.wgsl: Spot

// replaces world/probe.wgsl

fn begin_probing(index: u32) {}

fn probe(index: u32, place: vec2f, is_drawn: bool) -> BasePoint {
    var spot = Spot(index, place, false);
    if is_drawn && is_displaced() {
        spot = canonical_spot(index, place);
    }
    var base = bezier_base(spot.index, spot.uv, bezier_point(spot.index, spot.uv));
    if is_drawn {
        base.position = sealed(index, place, base.position);
    }
    return base;
}
