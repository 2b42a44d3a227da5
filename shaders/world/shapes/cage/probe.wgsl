// A subdivision surface's points, for measuring.

// use world/roster.wgsl: is_displaced
// use world/shapes/bezier/bicubic.wgsl: normal_of
// use world/shapes/cage/shape.wgsl: POSITIONS, UVS, canonical_place, sheet_of, sheet_point
// use world/shapes/point.wgsl: BasePoint
// use world/shapes/quads.wgsl: Spot

// replaces world/probe.wgsl

fn begin_probing(index: u32) {}

fn probe(index: u32, place: vec2f, is_drawn: bool) -> BasePoint {
    var spot = Spot(index, place, false);
    if is_drawn {
        spot = canonical_place(index, place);
    }
    let base = sheet_point(sheet_of(spot.index, POSITIONS), spot.uv);
    var uv: vec2f;
    if is_displaced() {
        uv = sheet_point(sheet_of(spot.index, UVS), spot.uv).position.xy;
    }
    return BasePoint(base.position, normal_of(base), uv);
}
