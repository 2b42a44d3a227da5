// The sun and the sky, as surfaces see them.

// use render/frame.wgsl: bilinear, frame, sky_texture

// The ratio of refractive indices that bends a ray as it enters water.
const AIR_TO_WATER = 1.0 / 1.333;

// The sky texture is the upper hemisphere in stereographic projection, which gives the horizon the
// most texels. It holds square roots, to keep dark tones smooth.
const SKY_RANGE = 4.0;
const SKY_RADIUS = 0.495;

fn sky(direction: vec3f) -> vec3f {
    let place = 0.5 + SKY_RADIUS * direction.xz / (1.0 + abs(direction.y));
    let root = textureSampleLevel(sky_texture, bilinear, place, 0.0).rgb;
    return root * root * SKY_RANGE;
}

// The sun's disc and glare, blurred to about `blur` radians.
fn sun_glare(direction: vec3f, blur: f32) -> vec3f {
    let away = direction - frame.sun;
    let falloff = 1.0 / (1.0 + dot(away, away) / (blur * blur));
    return frame.sunlight * (0.003 / (blur * blur)) * falloff * falloff;
}

// The share of light that a surface reflects, by Schlick's approximation.
fn fresnel(cosine: f32, head_on: f32) -> f32 {
    let x = 1.0 - saturate(cosine);
    let squared = x * x;
    return head_on + (1.0 - head_on) * squared * squared * x;
}

// What a white matte surface sends back. `sunlit` is 0 in shadow.
fn daylight(normal: vec3f, sunlit: f32) -> vec3f {
    let bounced = 0.05 * frame.sunlight + 0.15 * frame.skylight;
    return frame.sunlight * max(dot(normal, frame.sun), 0.0) * sunlit
        + mix(bounced, frame.skylight, 0.5 + 0.5 * normal.y);
}
