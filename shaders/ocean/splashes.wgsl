// The rings that spread from splashes. They are placed by rest, so they ride on the waves.
// Within a splash, lengths are counted in its own size.

// use maths/ease.wgsl: ease
// use ocean/sea.wgsl: patchwave_ocean
// use world/when.wgsl: is_past

const RING_HEIGHT = 0.028;
const RING_WAVENUMBER = 16.0;

// The band of rings: how far its middle has come, its half width, and how much of its height is left.
fn ring_group(age: f32) -> vec3f {
    return vec3f(0.55 * age, 0.2 + 0.2 * age, exp(-0.6 * age) * ease(4.0, 3.0, age));
}

struct Splashed {
    height: f32,
    slope: vec2f,
    foam: f32,
}

// Rings that are too fine for a `pixel` of so many metres are left out.
fn patchwave_ocean_rings(rest: vec2f, pixel: f32) -> Splashed {
    var sum: Splashed;
    for (var k = 0; k < 48 && patchwave_ocean.splashes[k].w > 0.0; k++) {
        var splash = patchwave_ocean.splashes[k];
        splash.z = max(splash.z - select(0.0, patchwave_ocean.seconds, is_past), 0.0);
        let outward = (rest - splash.xy) / splash.w;
        // Rounded at the middle, which would otherwise be the tip of a cone.
        let radius = length(vec3f(outward, 0.1));
        let group = ring_group(splash.z);
        let in_group = (radius - group.x) / group.y;
        let height = RING_HEIGHT * group.z * exp(-in_group * in_group) * ease(0.25, 0.08, pixel / splash.w);
        // The rings run through their group at twice its speed, as waves in deep water do.
        let phase = RING_WAVENUMBER * (radius - 2.0 * group.x);
        sum.height -= splash.w * height * cos(phase);
        sum.slope += height * (RING_WAVENUMBER * sin(phase) + 2.0 * in_group / group.y * cos(phase)) * outward / radius;
        sum.foam += 0.6 * exp(-14.0 * dot(outward, outward) - 1.5 * splash.z);
    }
    return sum;
}

// Bounds on the rings within `reach` of a place: their height, and their second derivative.
fn splashes_near(rest: vec2f, reach: f32) -> vec2f {
    var sum = vec2f(0.0);
    for (var k = 0; k < 48 && patchwave_ocean.splashes[k].w > 0.0; k++) {
        let splash = patchwave_ocean.splashes[k];
        let group = ring_group(splash.z);
        let radius = length(vec3f((rest - splash.xy) / splash.w, 0.1));
        let outside = max(abs(radius - group.x) - reach / splash.w, 0.0) / group.y;
        // A wider bell than the height's own also holds that bell's derivatives.
        let height = RING_HEIGHT * group.z * exp(-0.6 * outside * outside);
        let wavenumber = RING_WAVENUMBER + 1.0 / group.y;
        sum += height * vec2f(splash.w, wavenumber * wavenumber / splash.w);
    }
    return sum;
}
