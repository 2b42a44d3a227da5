// The waves as one pixel sees them. Those that it can resolve tilt its normal, and the rest roughen it.

// use render/maths.wgsl: ease
// use render/noise.wgsl: noise
// use scenes/ocean/sea.wgsl: at_scale, into_cells, sea
// use maths/bases.wgsl: cubic_bspline_weights

@group(1) @binding(3) var long_slopes: texture_2d<f32>;
@group(1) @binding(4) var middle_slopes: texture_2d<f32>;
@group(1) @binding(5) var short_slopes: texture_2d<f32>;
@group(1) @binding(6) var tiling: sampler;

// The stretch of calm water that a pixel covers.
struct Footprint {
    rest: vec2f,
    longer_side: vec2f,
    // What each of four samples along that side must cover.
    width: f32,
}

fn footprint_of(rest: vec2f, across: vec2f, down: vec2f) -> Footprint {
    let sides = vec2f(length(across), length(down));
    let longer = max(max(sides.x, sides.y), 1e-6);
    let shorter = abs(across.x * down.y - across.y * down.x) / longer;
    return Footprint(rest, select(down, across, sides.x > sides.y), max(shorter, 0.25 * longer));
}

// Four samples. From close by they make up a B-spline, and from afar they spread along the footprint.
fn cascade_seen(slopes: texture_2d<f32>, number: u32, footprint: Footprint) -> vec4f {
    let cells = into_cells(sea.cascades[number]);
    let at = sea.cascades[number].start + cells * footprint.rest;
    let along = cells * footprint.longer_side;
    let level = log2(footprint.width / sea.cascades[number].cell) + 0.3;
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

struct Seen {
    slope: vec2f,
    // The variance of the slope within the pixel.
    roughness: f32,
    // How much the larger waves have squeezed the water together, as they do at a crest.
    squeeze: f32,
    foam: f32,
}

// For noise that stays with the water. It repeats after a distance at which floats are still fine.
fn on_the_water(rest: vec2f) -> vec2f {
    return rest + (sea.origin - 8192.0 * round(sea.origin / 8192.0));
}

// The wind also raises ripples that are finer than any cascade. They are drawn as the shortest one, shrunk.
const SHRINKING = mat2x2f(3.9, 3.1, -3.1, 3.9);
const RIPPLE_HEIGHT = 0.8;

// The variance of the slope that is lost in a pixel so wide.
fn roughness_at(width: f32) -> f32 {
    let ripples = min(at_scale(5.0 * width).y, sea.cascades[2].steepness * sea.cascades[2].steepness);
    return 0.0003 + 0.00012 * sea.wind + at_scale(width).y + RIPPLE_HEIGHT * RIPPLE_HEIGHT * ripples;
}

fn waves_seen(footprint: Footprint) -> Seen {
    let long_waves = cascade_seen(long_slopes, 0u, footprint);
    let middle_waves = cascade_seen(middle_slopes, 1u, footprint);
    let short_waves = cascade_seen(short_slopes, 2u, footprint);
    let shrunk = Footprint(SHRINKING * footprint.rest, SHRINKING * footprint.longer_side, 5.0 * footprint.width);
    let ripples = cascade_seen(short_slopes, 2u, shrunk).xy * SHRINKING * (RIPPLE_HEIGHT / 5.0);

    // Gusts ruffle the water in patches and streaks, which also hides that the cascades repeat.
    let downwind = on_the_water(footprint.rest) * mat2x2f(sea.downwind, vec2f(-sea.downwind.y, sea.downwind.x));
    let extent = length(footprint.longer_side);
    let squall = (noise(downwind / vec2f(900.0, 420.0)).x - 0.5) * ease(900.0, 200.0, extent);
    let gust = 1.0 + 0.5 * squall + 0.6 * (noise(downwind / vec2f(90.0, 37.0)).x - 0.5) * ease(60.0, 12.0, extent);

    let sum = long_waves.xyz + middle_waves.xyz + gust * (short_waves.xyz + vec3f(ripples, 0.0));
    let on_crests = saturate(0.75 - long_waves.z / max(sea.cascades[0].steepness, 0.04) * 0.3);
    // Waves break in groups. Without them, the same whitecaps would be seen in every tile.
    let groups = noise(downwind / vec2f(23.0, 41.0) + 0.5).x + noise(downwind.yx / vec2f(173.0, 101.0) + 3.5).x;
    let breaking = mix(0.9, mix(0.55, 1.25, ease(0.55, 1.45, groups)), ease(150.0, 30.0, extent));
    // A gale blows old foam into streaks.
    let lanes = noise(downwind / vec2f(30.0, 1.7) + vec2f(0.0, 1.2 * groups + 1.5 * middle_waves.x)).x;
    let gathered = ease(0.6, 1.0, lanes) * saturate(0.6 - 5.0 * middle_waves.z) * breaking;
    let streaks = mix(gathered, 0.1, ease(0.5, 2.0, footprint.width)) * ease(13.0, 22.0, sea.wind);
    let whitecaps = middle_waves.w * on_crests + 0.3 * long_waves.w * (1.0 + 1.8 * squall) * breaking * breaking;
    return Seen(
        // Squeezed water is steeper.
        sum.xy / max(1.0 + 0.7 * sum.z, 0.45),
        0.5 * (roughness_at(footprint.width) + roughness_at(extent)) * gust,
        -long_waves.z - middle_waves.z,
        max(whitecaps * breaking, 0.5 * streaks * min(sea.choppiness, 1.0)) * (1.0 - 1.2 * short_waves.z),
    );
}
