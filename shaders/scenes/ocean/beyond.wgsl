// The sky; the sea past the patches, where every wave is roughness; and the deep, for an eye under water.

// use render/colour.wgsl: display
// use render/frame.wgsl: frame
// use render/light.wgsl: sky, sun_glare
// use render/screen.wgsl: ScreenPoint
// use scenes/ocean/footprint.wgsl: roughness_at
// use scenes/ocean/light.wgsl: deep_glow, is_seen_from_under, murk, through_air, water_colour

@fragment
fn beyond_the_patches(in: ScreenPoint) -> @location(0) vec4f {
    let ray = normalize(in.ray);
    var colour = sky(ray) + sun_glare(ray, 0.011);
    if is_seen_from_under(ray.y < 0.0) {
        colour = murk(ray);
    } else if ray.y < 0.0 {
        let water = water_colour(vec3f(0.0, 1.0, 0.0), -ray, roughness_at(1e3), deep_glow());
        colour = through_air(water, ray, max(frame.eye.y, 1.0) / max(-ray.y, 1e-6));
    }
    return vec4f(display(colour), 1.0);
}
