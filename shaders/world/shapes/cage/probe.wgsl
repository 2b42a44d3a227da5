// A subdivision surface's points, for measuring.

// use world/roster.wgsl: FUNCTION, is_displaced, is_form
// use world/shapes/bezier/bicubic.wgsl: BezierPoint
// use world/shapes/cage/shape.wgsl: POSITIONS, UVS, cage_base, canonical_place, sheet_of, sheet_point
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
    var chart: BezierPoint;
    // A function needs no texture coordinates.
    if is_displaced() && (!is_form(FUNCTION) || sheet_of(spot.index, UVS).leaves > 0u) {
        chart = sheet_point(sheet_of(spot.index, UVS), spot.uv);
    }
    return cage_base(spot, base, chart);
}
