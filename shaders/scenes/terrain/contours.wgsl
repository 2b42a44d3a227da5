// The land as an atlas shows it: a tint for each height, and contour lines.

// use scenes/terrain/land.wgsl: land

fn height_tint(altitude: f32) -> vec3f {
    let stops = array(
        vec3f(0.045, 0.135, 0.075), vec3f(0.12, 0.22, 0.08), vec3f(0.3, 0.31, 0.11),
        vec3f(0.38, 0.26, 0.1), vec3f(0.27, 0.13, 0.06), vec3f(0.42, 0.33, 0.28),
    );
    let at = 5.0 * saturate(altitude);
    let below = min(u32(at), 4u);
    return mix(stops[below], stops[below + 1u], at - f32(below));
}

// How much of a pixel the lines at whole `levels` cover. They fade where they crowd, and a plain has none.
fn lines_at(levels: f32, per_pixel: f32, width: f32) -> f32 {
    let pixels = abs(fract(levels + 0.5) - 0.5) / max(per_pixel, 1e-9);
    return saturate(0.5 * width + 0.5 - pixels) * saturate(1.6 - 4.0 * per_pixel) * saturate(2000.0 * per_pixel - 0.2);
}

// `per_pixel` is how much the height changes across one. Every fifth line is bolder.
fn atlas_colour(height: f32, per_pixel: f32, altitude: f32) -> vec3f {
    let levels = vec2f(height, per_pixel) / land.contour_interval;
    let ink = max(0.5 * lines_at(levels.x, levels.y, 0.9), 0.75 * lines_at(0.2 * levels.x, 0.2 * levels.y, 1.5));
    return height_tint(altitude) * mix(vec3f(1.0), vec3f(0.3, 0.18, 0.1), ink);
}
