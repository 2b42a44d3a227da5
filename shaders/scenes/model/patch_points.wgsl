// A model's Bézier control points.

struct Extent {
    lowest: f32,
    highest: f32,
    size: f32,
    is_our_vessel: f32,
}
@group(1) @binding(0) var<uniform> extent: Extent;
@group(1) @binding(1) var<storage, read> patch_control_points: array<vec3f>;

fn control_point(index: u32) -> vec3f {
    return patch_control_points[index];
}

fn control_spacing() -> f32 {
    return 0.03 * extent.size;
}

// The control point at one end of a line of the cage: 12 lines along u, then 12 along v, for each patch.
fn cage_end(number: u32) -> u32 {
    let along = number % 6u / 2u + number % 2u;
    let across = number / 6u % 4u;
    return number / 48u * 16u + select(4u * along + across, 4u * across + along, number % 48u < 24u);
}
