// A square basin with a stone rim.

// use render/basin_shape.wgsl: basin_floor, basin_floor_shows, basin_hidden_below, basin_rim, basin_span
// use render/frame.wgsl: frame, to_clip
// use render/maths.wgsl: square_corner
// use render/noise.wgsl: noise, random_at

struct Masonry {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
}

// One outline, from the middle of the floor over the rim and down outside, swept round four sides.
@vertex
fn masonry_vertex(@builtin(vertex_index) number: u32) -> Masonry {
    const BEVEL = 0.025;
    let span = basin_span();
    let rim = basin_rim();
    let half_width = 0.5 * (span.y - span.x);
    // Metres outward from the wall, and height.
    let outline = array(
        vec2f(-half_width, -9.0), vec2f(0.0, -9.0), vec2f(0.0, rim.x - BEVEL), vec2f(BEVEL, rim.x),
        vec2f(rim.y - BEVEL, rim.x), vec2f(rim.y, rim.x - BEVEL), rim.yz,
    );
    let corner = square_corner(number);
    let piece = number / 24u;
    let outward = array(vec2f(1.0, 0.0), vec2f(0.0, 1.0), vec2f(-1.0, 0.0), vec2f(0.0, -1.0))[number / 6u % 4u];
    let along = vec2f(-outward.y, outward.x);
    let at = outline[piece + u32(corner.y)];
    let xz = span.x + half_width + (outward + along * (2.0 * corner.x - 1.0)) * (half_width + at.x);
    let position = vec3f(xz.x, max(at.y, max(basin_floor(xz), basin_hidden_below(frame.eye))), xz.y);
    let heading = normalize(outline[piece + 1u] - outline[piece]);
    // The floor is costly and nearly always covered. Then it shrinks to a point.
    let clip = select(to_clip(position), vec4f(0.0), piece == 0u && !basin_floor_shows(frame.eye));
    return Masonry(clip, position, vec3f(-heading.y * outward.x, heading.x, -heading.y * outward.y));
}

fn outside_wall(point: vec3f) -> f32 {
    let beyond = max(basin_span().x - point.xz, point.xz - basin_span().y);
    return max(beyond.x, beyond.y);
}

// The ground is painted behind everything, so it cannot hide the walls or the water by depth.
fn is_buried(point: vec3f) -> bool {
    let level = basin_rim().z;
    let at_level = mix(point, frame.eye, (level - point.y) / (frame.eye.y - point.y));
    return point.y < level && frame.eye.y > level && outside_wall(at_level) > 0.0;
}

// How far the light from a point inside the basin travels through water at rest, on its way to the eye.
fn metres_under_water(point: vec3f) -> f32 {
    let depths = max(-vec2f(point.y, frame.eye.y), vec2f(0.0));
    let share = abs(depths.x - depths.y) / max(abs(point.y - frame.eye.y), 1e-9);
    return distance(point, frame.eye) * select(share, 1.0, all(depths > vec2f(0.0))) * f32(outside_wall(point) < 0.001);
}

// How light a point of the rim is: slabs `slab` metres long, with dark joints and a little grain.
fn rim_shade(point: vec3f, slab: f32, blur: f32) -> f32 {
    let from_centre = abs(point.xz - 0.5 * (basin_span().x + basin_span().y));
    let along = select(point.x, point.z, from_centre.x > from_centre.y) / slab;
    let width = max(blur, 0.008);
    let joint = saturate(1.0 - slab * (0.5 - abs(fract(along) - 0.5)) / width) * 0.008 / width;
    return (
        0.8 + 0.2 * random_at(vec2f(floor(along), 3.0)) + 0.14 * noise(9.0 * point.xz + point.y).x
    ) * (1.0 - 0.8 * joint);
}
