// A round terrace in a meadow, sized to the model that stands on it.

// use render/colour.wgsl: display
// use render/frame.wgsl: frame
// use render/light.wgsl: daylight
// use render/maths.wgsl: PI
// use render/noise.wgsl: noise, random_at
// use render/outdoors.wgsl: grass_colour, ground_hit, outdoors
// use render/screen.wgsl: ScreenPoint
// use render/shadows.wgsl: cascade_tint, sunlit

// The middle of the model's footprint, and its size.
@group(1) @binding(0) var<uniform> footing: vec4f;

@fragment
fn ground_and_sky(in: ScreenPoint) -> @location(0) vec4f {
    const UP = vec3f(0.0, 1.0, 0.0);
    let ray = normalize(in.ray);
    let hit = ground_hit(ray, footing.y);
    // As if the model were three metres across.
    let scale = 3.0 / footing.w;
    let at = (hit.xz - footing.xz) * scale;
    let blur = hit.w * scale;

    let ring = length(at) / 0.45;
    let around = atan2(at.y, at.x) / (2.0 * PI) * (floor(ring) * 4.0 + 1.0);
    let from_joint = min(
        0.45 * (0.5 - abs(fract(ring) - 0.5)),
        select(0.6 * (0.5 - abs(fract(around) - 0.5)), 1.0, ring < 1.0),
    );
    let joint = saturate(1.0 - from_joint / max(blur, 0.008)) * 0.008 / max(blur, 0.008);
    let slab = vec3f(0.25, 0.215, 0.17) * (
        0.78 + 0.25 * random_at(floor(vec2f(ring, select(around, 0.0, ring < 1.0)))) + 0.12 * noise(14.0 * at).x
    ) * (1.0 - 0.7 * joint);
    let albedo = mix(grass_colour(at, blur), slab, saturate((6.0 - ring) * 0.45 / blur));

    let ground = albedo * daylight(UP, sunlit(hit.xyz, UP, 0.0)) * cascade_tint(hit.xyz);
    return vec4f(display(outdoors(ray, ground, distance(hit.xyz, frame.eye) * scale)), 1.0);
}
