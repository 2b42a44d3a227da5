// A slotted sphere: bands with gaps between them, held together by ribs. Its outside, its inside and
// its glowing core are this one shader, specialised by PART, and one tessellation.

// use render/frame.wgsl: frame
// use render/light.wgsl: fresnel
// use render/maths.wgsl: PI
// use render/rules.wgsl: BY_ERROR, RULE, UNIFORM, factor_for, magnification
// use render/vertex.wgsl: Fragment, Vertex
// use scenes/lanterns/lamps.wgsl: room
// use maths/detail.wgsl: distance_factor
// use maths/error.wgsl: curve_segments_for_error, screen_lens
// use tessellator/factors.wgsl: PatchFactors, dropped_patch

// replaces render/shape.wgsl
// replaces render/shading.wgsl

const OUTSIDE = 0u;
const INSIDE = 1u;
const CORE = 2u;
override PART: u32 = OUTSIDE;

const BANDS = 11u;
const SECTORS = 6u;
// Six patches for each band, then one for each rib.
const LANTERN_PATCHES = (BANDS + 1u) * SECTORS;

fn surface_vertex(index: u32, uv: vec2f) -> Vertex {
    let lamp = room.lamps[index / LANTERN_PATCHES];
    let band = index % LANTERN_PATCHES / SECTORS;
    let sector = f32(index % SECTORS);
    // On the core the bands widen until their gaps close.
    let filled = select(0.52, 1.0, PART == CORE);
    var turns = vec2f((sector + uv.x) / f32(SECTORS), (f32(band) + 0.5 + filled * (uv.y - 0.5)) / f32(BANDS));
    var radius = lamp.radius * select(1.0, 0.42, PART == CORE);
    if band == BANDS {
        turns = vec2f((sector + 0.1 * uv.x) / f32(SECTORS), uv.y);
        radius *= select(1.015, 0.5, PART == CORE);
    }
    let around = 2.0 * PI * fract(turns.x);
    let outward = lamp.axes * vec3f(
        sin(PI * turns.y) * sin(around),
        -cos(PI * turns.y),
        sin(PI * turns.y) * cos(around),
    );
    return Vertex(lamp.position + radius * outward, outward, uv);
}

// A lantern's shadow is far larger than it is, so it keeps some detail at any distance.
fn surface_factors(index: u32) -> PatchFactors {
    let lamp = room.lamps[index / LANTERN_PATCHES];
    if lamp.radius == 0.0 {
        return dropped_patch();
    }
    let lens = screen_lens(frame.detail, lamp.position - lamp.radius, lamp.position + lamp.radius);
    let by_error = factor_for(
        curve_segments_for_error(1.1 * lamp.radius * magnification(lens), frame.error),
    );
    let by_distance = distance_factor(distance(lamp.position, frame.detail.eye), 0.25 * frame.factor);
    let arc = select(max(select(by_distance, by_error, RULE == BY_ERROR), 5.0), frame.level, RULE == UNIFORM);
    let along = select(vec2f(arc, 0.27 * arc), vec2f(1.0, 3.0 * arc), index % LANTERN_PATCHES / SECTORS == BANDS);
    return PatchFactors(along.yxyx, along);
}

fn surface_colour(fragment: Fragment) -> vec4f {
    let own = room.lamps[fragment.index / LANTERN_PATCHES];
    let to_eye = normalize(frame.eye - fragment.position);
    let facing = abs(dot(fragment.normal, to_eye));
    if PART == CORE {
        return vec4f(own.colour * (0.3 + facing) + 9.0 * facing * facing, 1.0);
    }
    if PART == INSIDE {
        return vec4f(own.colour * 0.3 * (0.3 + facing), 1.0);
    }
    // Dark bronze, which catches the other lantern's light, and its own along the slots.
    let other = room.lamps[1u - fragment.index / LANTERN_PATCHES];
    let to_other = normalize(other.position - fragment.position);
    let gloss = pow(saturate(dot(fragment.normal, normalize(to_other + to_eye))), 24.0);
    let lip = smoothstep(0.36, 0.5, abs(fragment.uv.y - 0.5));
    let caught = other.colour * (0.02 * saturate(dot(fragment.normal, to_other)) + 0.1 * gloss);
    return vec4f(
        vec3f(0.3, 0.2, 0.12) * (caught + own.colour * (0.004 + 0.04 * lip + 0.03 * fresnel(facing, 0.0))),
        1.0,
    );
}
