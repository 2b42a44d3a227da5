// The functions that a user writes: two for a `CustomShape`, two for a `Splitter`, or a hull shader. Theirs stand in
// for this file.

// use world/shapes/custom/shape.wgsl: PatchwaveShapePoint

fn patchwave_shape_point(patch_number: u32, place: vec2f) -> PatchwaveShapePoint {
    return PatchwaveShapePoint(vec3f(place, 0.0), vec3f(0.0, 0.0, 1.0), place);
}

fn patchwave_shape_error(middle: vec3f, radius: f32, width: f32) -> f32 {
    return 0.0;
}

fn patchwave_edge_segments(patch_number: u32, a: vec2f, b: vec2f) -> f32 {
    return 1000.0 * distance(a, b);
}

fn patchwave_is_hidden(patch_number: u32, corners: array<vec2f, 4>) -> bool {
    return false;
}

// The four edge factors, and then the two inside.
fn patchwave_hull(patch_number: u32) -> mat2x4f {
    return mat2x4f(vec4f(1.0), vec4f(1.0));
}
