// The waves as one pixel sees them. Those that it can resolve tilt its normal, and the rest roughen it. This is
// `Ocean::wgsl`.

// use maths/bases.wgsl: cubic_bspline_weights
// use maths/ease.wgsl: ease
// use ocean/sea.wgsl: SEA_GROUP, at_scale, into_cells, patchwave_ocean
// use ocean/splashes.wgsl: patchwave_ocean_rings

@group(SEA_GROUP) @binding(3) var long_slopes: texture_2d<f32>;
@group(SEA_GROUP) @binding(4) var middle_slopes: texture_2d<f32>;
@group(SEA_GROUP) @binding(5) var short_slopes: texture_2d<f32>;
@group(SEA_GROUP) @binding(6) var tiling: sampler;

// The stretch of calm water that a pixel covers.
struct PatchwaveOceanFootprint {
    rest: vec2f,
    longer_side: vec2f,
    // What each of four samples along that side must cover.
    width: f32,
}

fn patchwave_ocean_footprint(rest: vec2f, across: vec2f, down: vec2f) -> PatchwaveOceanFootprint {
    let sides = vec2f(length(across), length(down));
    let longer = max(max(sides.x, sides.y), 1e-6);
    let shorter = abs(across.x * down.y - across.y * down.x) / longer;
    return PatchwaveOceanFootprint(rest, select(down, across, sides.x > sides.y), max(shorter, 0.25 * longer));
}

// Four samples. From close by they make up a B-spline, and from afar they spread along the footprint.
fn cascade_seen(slopes: texture_2d<f32>, number: u32, footprint: PatchwaveOceanFootprint) -> vec4f {
    let cells = into_cells(patchwave_ocean.cascades[number]);
    let at = patchwave_ocean.cascades[number].start + cells * footprint.rest;
    let along = cells * footprint.longer_side;
    let level = log2(footprint.width / patchwave_ocean.cascades[number].cell) + 0.3;
    let spread = ease(0.7, 2.5, length(along));

    // A bilinear sample between two texels weighs them as the spline would.
    let u = cubic_bspline_weights(at.x - floor(at.x)).value;
    let v = cubic_bspline_weights(at.y - floor(at.y)).value;
    let pairs = vec4f(u.xz + u.yw, v.xz + v.yw);
    let places = floor(at).xxyy + vec4f(-1.0, 1.0, -1.0, 1.0) + vec4f(u.yw, v.yw) / pairs;
    let in_line = vec4f(-0.45, -0.15, 0.15, 0.45);
    let x = (mix(places.xyxy, at.x + along.x * in_line, spread) + 0.5) / 256.0;
    let y = (mix(places.zzww, at.y + along.y * in_line, spread) + 0.5) / 256.0;
    return mat4x4f(
        textureSampleLevel(slopes, tiling, vec2f(x.x, y.x), level),
        textureSampleLevel(slopes, tiling, vec2f(x.y, y.y), level),
        textureSampleLevel(slopes, tiling, vec2f(x.z, y.z), level),
        textureSampleLevel(slopes, tiling, vec2f(x.w, y.w), level),
    ) * mix(pairs.xyxy * pairs.zzww, vec4f(0.25), spread);
}

// For the longest waves, the middle ones and the shortest: the slopes along x and z, how much the water is stretched,
// and the foam.
fn patchwave_ocean_cascades(footprint: PatchwaveOceanFootprint) -> mat3x4f {
    return mat3x4f(
        cascade_seen(long_slopes, 0u, footprint),
        cascade_seen(middle_slopes, 1u, footprint),
        patchwave_ocean_shortest(footprint),
    );
}

fn patchwave_ocean_shortest(footprint: PatchwaveOceanFootprint) -> vec4f {
    return cascade_seen(short_slopes, 2u, footprint);
}

// The variance of the slope that is lost in a pixel so wide.
fn patchwave_ocean_roughness(width: f32) -> f32 {
    return at_scale(width).y;
}

struct PatchwaveOceanWaves {
    // In the ocean's own space.
    normal: vec3f,
    // The variance of the slope within the pixel.
    roughness: f32,
    // From 0 to 1.
    foam: f32,
}

// For a fragment, given its `uv`.
fn patchwave_ocean_waves(rest: vec2f) -> PatchwaveOceanWaves {
    let footprint = patchwave_ocean_footprint(rest, dpdx(rest), dpdy(rest));
    let each = patchwave_ocean_cascades(footprint);
    let sum = each * vec3f(1.0);
    let rings = patchwave_ocean_rings(rest, footprint.width);
    // Squeezed water is steeper.
    let slope = sum.xy / max(1.0 + 0.7 * sum.z, 0.45) + rings.slope;
    let lost = 0.5 * (patchwave_ocean_roughness(footprint.width) + patchwave_ocean_roughness(length(footprint.longer_side)));
    return PatchwaveOceanWaves(normalize(vec3f(-slope.x, 1.0, -slope.y)), lost, saturate(each[1].w + 0.3 * each[0].w + rings.foam));
}
