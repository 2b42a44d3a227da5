// The vertex and fragment stages of every tessellated surface.

// use render/colour.wgsl: display, heat
// use render/frame.wgsl: frame, to_clip
// use render/holes.wgsl: cut_holes
// use render/motion.wgsl: motion_at
// use render/own_surface.wgsl: CornerInput, VertexInput, largest_factors, place_corner, place_vertex, true_position
// use render/own_surface.wgsl: wire_weights
// use render/plain.wgsl: PlainVaryings, plain_colour
// use render/shading.wgsl: surface_colour
// use render/vertex.wgsl: Fragment, Placed
// use tessellator/partition.wgsl: PARTITION_POW2

override PLAIN: bool = false;

const BY_MATERIAL = 0u;
const BY_LEVEL = 1u;
const BY_SCREEN_ERROR = 2u;
const BY_MOTION = 3u;
override COLOURING: u32 = BY_MATERIAL;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) coordinates_and_uv: vec4f,
    @location(3) @interpolate(flat, either) index: u32,
    // Two of the triangle's barycentric weights, in the wireframe; then the place in its piece, if it has one. That is
    // 4 more in a triangle.
    @location(4) weights: vec4f,
    @location(5) @interpolate(perspective, centroid) inside: vec2f,
}

fn to_varyings(placed: Placed, weights: vec2f) -> Varyings {
    let vertex = placed.vertex;
    let both = vec4f(vertex.coordinates, placed.uv);
    let index = select(placed.index, placed.piece, COLOURING == BY_LEVEL);
    let in_piece = select(placed.in_piece, vec2f(0.3), placed.piece == placed.index)
        + 4.0 * f32(placed.piece_is_triangle);
    let clip = to_clip(vertex.position);
    return Varyings(clip, vertex.position, vertex.normal, both, index, vec4f(weights, in_piece), vertex.coordinates);
}

@vertex
fn vertex_main(in: VertexInput) -> Varyings {
    return to_varyings(place_vertex(in), vec2f(0.0));
}

@vertex
fn corner_main(corner: CornerInput) -> Varyings {
    return to_varyings(place_corner(corner), wire_weights(corner));
}

@vertex
fn plain_vertex_main(in: VertexInput) -> PlainVaryings {
    let vertex = place_vertex(in).vertex;
    return PlainVaryings(to_clip(vertex.position), vertex.normal, frame.eye - vertex.position);
}

@vertex
fn evaluated_plain_main(@location(0) position: vec3f, @location(1) normal: vec3f) -> PlainVaryings {
    return PlainVaryings(to_clip(position), normal, frame.eye - position);
}

// From 0 for one segment a side to 1 for 64.
fn level_shown(index: u32) -> f32 {
    let largest = largest_factors(index);
    let level = log2(clamp(max(largest.x, largest.y), 1.0, 64.0));
    return select(level, ceil(level), frame.partitioning == PARTITION_POW2) / 6.0;
}

// How many of the detail camera's pixels lie between this point of the triangle and the true surface.
fn pixels_off(in: Varyings) -> f32 {
    let drawn = frame.detail.view_projection * vec4f(in.position, 1.0);
    let truth = frame.detail.view_projection * vec4f(true_position(in.index, saturate(in.coordinates_and_uv.zw)), 1.0);
    return length((drawn.xy / drawn.w - truth.xy / truth.w) * 0.5 * frame.detail.size);
}

// The hue is the way that a point moves on the screen, and half a pixel a frame is half as vivid as can be.
fn motion_colour(in: Varyings) -> vec3f {
    let now = to_clip(in.position);
    let before = to_clip(in.position - motion_at(in.index, saturate(in.coordinates_and_uv.zw)));
    let pixels = (now.xy / now.w - before.xy / before.w) * 0.5 * frame.size;
    let vivid = pixels / (length(pixels) + 0.5);
    return 0.55 + 0.45 * vivid * mat3x2f(0.0, 1.0, 0.87, -0.5, -0.87, -0.5);
}

fn to_fragment(in: Varyings, front: bool) -> Fragment {
    return Fragment(
        in.position,
        normalize(in.normal),
        in.coordinates_and_uv.xy,
        in.index,
        in.coordinates_and_uv.zw,
        front,
        in.clip.xy,
        in.inside,
    );
}

fn shade(in: Varyings, front: bool) -> vec4f {
    let relief = 0.72 + 0.28 * abs(dot(normalize(in.normal), normalize(vec3f(0.5, 0.7, 0.3))));
    if COLOURING == BY_LEVEL {
        return vec4f(heat(level_shown(in.index)) * relief, 1.0);
    }
    if COLOURING == BY_SCREEN_ERROR {
        // Yellow at the error allowed, and red at half as much again.
        return vec4f(heat(pixels_off(in) / (1.5 * frame.error)) * relief, 1.0);
    }
    if COLOURING == BY_MOTION {
        return vec4f(motion_colour(in) * relief, 1.0);
    }
    if PLAIN {
        return vec4f(plain_colour(in.normal, frame.eye - in.position), 1.0);
    }
    let colour = surface_colour(to_fragment(in, front));
    return vec4f(display(colour.rgb), colour.a);
}

@fragment
fn fragment_main(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let colour = shade(in, front);
    cut_holes(in.coordinates_and_uv.xy);
    return colour;
}

// How much of this pixel the triangle's edges cover, as lines `width` pixels wide.
fn wire_strength(two_weights: vec2f, width: f32) -> f32 {
    // A weight falls to zero at the opposite edge; its gradient turns that into pixels.
    let weights = vec3f(two_weights, 1.0 - two_weights.x - two_weights.y);
    let dx = dpdx(weights);
    let dy = dpdy(weights);
    let per_pixel = sqrt(dx * dx + dy * dy) + 1e-9;
    let pixels = weights / per_pixel;
    let coverage = saturate(0.5 * width + 0.5 - min(pixels.x, min(pixels.y, pixels.z)));
    // Lines fade on triangles too thin to tell apart, so the surface still shows through.
    let thickness = 1.0 / max(per_pixel.x, max(per_pixel.y, per_pixel.z));
    return coverage * mix(0.3, 0.85, saturate(thickness / (6.0 * width)));
}

// The same for the outline of a piece.
fn outline_strength(given: vec2f, width: f32) -> f32 {
    let is_triangle = given.x > 2.5;
    let at = given - 4.0 * f32(is_triangle);
    let sides = vec4f(at, select(1.0 - at, vec2f(1.0 - at.x - at.y), is_triangle));
    let per_pixel = sqrt(dpdx(sides) * dpdx(sides) + dpdy(sides) * dpdy(sides)) + 1e-9;
    let pixels = sides / per_pixel;
    // It fades on small pieces, whose triangles it would hide.
    let thickness = 1.0 / max(max(per_pixel.x, per_pixel.y), max(per_pixel.z, per_pixel.w));
    return saturate(0.5 * width + 0.5 - min(min(pixels.x, pixels.y), min(pixels.z, pixels.w)))
        * saturate(thickness / (24.0 * width));
}

@fragment
fn wireframe_main(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let is_bright = PLAIN || COLOURING != BY_MATERIAL;
    let ink = select(vec3f(1.0, 0.98, 0.92), vec3f(0.02, 0.05, 0.12), is_bright);
    let dimmed = shade(in, front) * vec4f(vec3f(select(0.8, 1.0, is_bright)), 1.0);
    let wired = mix(dimmed, vec4f(ink, 1.0), wire_strength(in.weights.xy, frame.line_width));
    let outlined = mix(wired, vec4f(1.0, 0.45, 0.08, 1.0), outline_strength(in.weights.zw, 1.6 * frame.line_width));
    cut_holes(in.coordinates_and_uv.xy);
    return outlined;
}
