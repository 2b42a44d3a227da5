// The library's waves at one pixel, with what only the look needs: ripples, gusts, and foam in groups and streaks.

// use maths/ease.wgsl: ease
// use ocean/sea.wgsl: patchwave_ocean
// use ocean/waves.wgsl: PatchwaveOceanFootprint, patchwave_ocean_cascades, patchwave_ocean_roughness
// use ocean/waves.wgsl: patchwave_ocean_shortest
// use render/noise.wgsl: noise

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
    return rest + (patchwave_ocean.centre - 8192.0 * round(patchwave_ocean.centre / 8192.0));
}

// The wind also raises ripples that are finer than any cascade. They are drawn as the shortest one, shrunk.
const SHRINKING = mat2x2f(3.9, 3.1, -3.1, 3.9);
const RIPPLE_HEIGHT = 0.8;

// The variance of the slope that is lost in a pixel so wide.
fn roughness_at(width: f32) -> f32 {
    let ripples = min(patchwave_ocean_roughness(5.0 * width), patchwave_ocean.cascades[2].steepness * patchwave_ocean.cascades[2].steepness);
    return 0.0003 + 0.00012 * patchwave_ocean.wind + patchwave_ocean_roughness(width) + RIPPLE_HEIGHT * RIPPLE_HEIGHT * ripples;
}

fn waves_seen(footprint: PatchwaveOceanFootprint) -> Seen {
    let cascades = patchwave_ocean_cascades(footprint);
    let long_waves = cascades[0];
    let middle_waves = cascades[1];
    let short_waves = cascades[2];
    let shrunk = PatchwaveOceanFootprint(SHRINKING * footprint.rest, SHRINKING * footprint.longer_side, 5.0 * footprint.width);
    let ripples = patchwave_ocean_shortest(shrunk).xy * SHRINKING * (RIPPLE_HEIGHT / 5.0);

    // Gusts ruffle the water in patches and streaks, which also hides that the cascades repeat.
    let downwind = on_the_water(footprint.rest) * mat2x2f(patchwave_ocean.downwind, vec2f(-patchwave_ocean.downwind.y, patchwave_ocean.downwind.x));
    let extent = length(footprint.longer_side);
    let squall = (noise(downwind / vec2f(900.0, 420.0)).x - 0.5) * ease(900.0, 200.0, extent);
    let gust = 1.0 + 0.5 * squall + 0.6 * (noise(downwind / vec2f(90.0, 37.0)).x - 0.5) * ease(60.0, 12.0, extent);

    let sum = long_waves.xyz + middle_waves.xyz + gust * (short_waves.xyz + vec3f(ripples, 0.0));
    let on_crests = saturate(0.75 - long_waves.z / max(patchwave_ocean.cascades[0].steepness, 0.04) * 0.3);
    // Waves break in groups. Without them, the same whitecaps would be seen in every tile.
    let groups = noise(downwind / vec2f(23.0, 41.0) + 0.5).x + noise(downwind.yx / vec2f(173.0, 101.0) + 3.5).x;
    let breaking = mix(0.9, mix(0.55, 1.25, ease(0.55, 1.45, groups)), ease(150.0, 30.0, extent));
    // A gale blows old foam into streaks.
    let lanes = noise(downwind / vec2f(30.0, 1.7) + vec2f(0.0, 1.2 * groups + 1.5 * middle_waves.x)).x;
    let gathered = ease(0.6, 1.0, lanes) * saturate(0.6 - 5.0 * middle_waves.z) * breaking;
    let streaks = mix(gathered, 0.1, ease(0.5, 2.0, footprint.width)) * ease(13.0, 22.0, patchwave_ocean.wind);
    let whitecaps = middle_waves.w * on_crests + 0.3 * long_waves.w * (1.0 + 1.8 * squall) * breaking * breaking;
    return Seen(
        // Squeezed water is steeper.
        sum.xy / max(1.0 + 0.7 * sum.z, 0.45),
        0.5 * (roughness_at(footprint.width) + roughness_at(extent)) * gust,
        -long_waves.z - middle_waves.z,
        max(whitecaps * breaking, 0.5 * streaks * min(patchwave_ocean.choppiness, 1.0)) * (1.0 - 1.2 * short_waves.z),
    );
}
