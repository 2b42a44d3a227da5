// Light on the sea, in the air over it, and under it.

// use maths/ease.wgsl: ease
// use ocean/sea.wgsl: patchwave_ocean
// use render/frame.wgsl: frame
// use render/light.wgsl: daylight, fresnel, sky, sun_glare
// use scenes/ocean/sighted.wgsl: Lookout

@group(3) @binding(0) var<storage, read> sighted: Lookout;

// Within this of the waterline, the near plane may cut the surface, and the picture is partly of each side.
const AWASH = 0.3;

// Whether something that lies `is_below` the surface or above it is seen through water.
fn is_seen_from_under(is_below: bool) -> bool {
    return sighted.depth > select(AWASH, -AWASH, is_below);
}

fn light_on_level() -> vec3f {
    return daylight(vec3f(0.0, 1.0, 0.0), 1.0);
}

// The facets within a pixel lean every way, and those that lean toward the eye are the most seen. So rough
// water mirrors a higher part of the sky than a smooth sheet would, and less of it (Bruneton and others, 2010).
fn rough_fresnel(cosine: f32, lean: f32) -> f32 {
    return 0.02 + 0.98 * pow(saturate(1.0 - cosine), 5.0 * exp(-2.69 * lean)) / (1.0 + 22.7 * lean * sqrt(lean));
}

fn mirrored_sky(direction: vec3f, lean: f32) -> vec3f {
    let level = normalize(direction.xz + 1e-6);
    let rise = max(direction.y, 0.0);
    let low = vec3f(direction.x, rise + 0.6 * lean, direction.z);
    let high = vec3f(direction.x, rise + 3.0 * lean, direction.z) + lean * vec3f(-level.y, 0.0, level.x);
    // Clouds blur away into the mean of the sky.
    let mean = mix(sky(vec3f(level.x, 0.02, level.y)), 0.62 * frame.skylight, ease(-0.15, 0.4, rise + lean));
    return mix(0.5 * (sky(normalize(low)) + sky(normalize(high))), mean, ease(0.02, 0.14, lean) * 0.85);
}

// The share of the facets that send the sun to the eye, if their slopes are Gaussian.
fn glitter(normal: vec3f, to_eye: vec3f, roughness: f32) -> vec3f {
    let halfway = normalize(to_eye + frame.sun);
    let cosine = max(dot(normal, halfway), 1e-3);
    let squared = cosine * cosine;
    let facets = exp((1.0 - 1.0 / squared) / roughness) / (roughness * squared * squared);
    // At a grazing angle, facets hide each other.
    let lean = sqrt(roughness);
    let shown = saturate(dot(normal, frame.sun) / lean + 0.5) / (max(dot(normal, to_eye), 0.0) + lean);
    let share = 0.2 * fresnel(dot(halfway, to_eye), 0.02) * facets * shown;
    // Rolled off, so that the path keeps the sun's colour and the shapes of its waves.
    return frame.sunlight * vec3f(1.0, 0.88, 0.74) * share / (1.0 + 0.7 * share);
}

// `glow` is the light that comes up out of the water.
fn water_colour(normal: vec3f, to_eye: vec3f, roughness: f32, glow: vec3f) -> vec3f {
    let lean = sqrt(0.5 * roughness);
    let mirrored = mirrored_sky(reflect(-to_eye, normal), lean);
    return mix(glow, mirrored, rough_fresnel(dot(normal, to_eye), lean)) + glitter(normal, to_eye, roughness);
}

fn deep_glow() -> vec3f {
    return vec3f(0.003, 0.028, 0.06) * (light_on_level() + 0.3);
}

fn through_air(colour: vec3f, ray: vec3f, metres: f32) -> vec3f {
    // The haze is a layer, so from above it less of the way is through it. A gale fills it with spray.
    let spray = 1.0 + 4.0 * ease(12.0, 24.0, patchwave_ocean.wind) * ease(600.0, 0.0, frame.eye.y);
    let hazy_way = spray * metres / (1.0 + max(frame.eye.y, 0.0) / 1500.0);
    let level = normalize(ray.xz + 1e-6);
    let haze = mix(sky(vec3f(level.x, 0.0, level.y)), frame.skylight, saturate(-3.0 * ray.y));
    return mix(haze, colour, exp(-hazy_way / vec3f(17000.0, 15000.0, 12000.0)));
}

// Water takes the red out of light first.
const FADING = vec3f(0.3, 0.075, 0.06);

// What an eye under water sees where there is nothing but water.
fn murk(ray: vec3f) -> vec3f {
    let sunward = saturate(dot(ray, normalize(frame.sun + vec3f(0.0, 0.9, 0.0))));
    let bright = exp(1.5 * ray.y) * (1.0 + 1.5 * pow(saturate(sunward), 6.0));
    let dimmed = exp(-0.5 * FADING * clamp(sighted.depth, 0.0, 60.0));
    return vec3f(0.008, 0.085, 0.13) * (light_on_level() + 0.3) * bright * dimmed;
}

fn through_water(colour: vec3f, ray: vec3f, metres: f32) -> vec3f {
    return mix(murk(ray), colour, exp(-FADING * metres));
}

// The whole sky is squeezed into a window overhead. Outside that, the surface mirrors the deep.
fn seen_from_below(normal: vec3f, ray: vec3f, roughness: f32) -> vec3f {
    let cosine = saturate(dot(ray, normal));
    let outside = sqrt(saturate(1.0 - 1.777 * (1.0 - cosine * cosine)));
    let escaped = normalize(1.333 * (ray - cosine * normal) + max(outside, 1e-3) * normal);
    let blur = 0.03 + sqrt(roughness);
    let above = 1.777 * sky(escaped) + sun_glare(escaped, blur);
    return mix(murk(reflect(ray, normal)), above, ease(0.66 - 0.5 * blur, 0.7 + blur, cosine));
}
