// The pole, and the meadow that the flag's shadow falls on.

// use render/colour.wgsl: display
// use render/frame.wgsl: frame
// use render/light.wgsl: daylight, sky, sun_glare
// use render/outdoors.wgsl: grass_colour, ground_hit, outdoors
// use render/screen.wgsl: ScreenPoint
// use render/shadows.wgsl: cascade_tint, sunlit
// use scenes/flag/pole.wgsl: Turned, pole_point
// use scenes/flag/sizes.wgsl: POLE_HEIGHT

@vertex
fn pole_vertex(@builtin(vertex_index) number: u32) -> Turned {
    return pole_point(number);
}

@fragment
fn pole_fragment(in: Turned) -> @location(0) vec4f {
    let n = normalize(in.normal);
    let mirrored = reflect(normalize(in.position - frame.eye), n);
    let lit = sunlit(in.position, n, 0.0);
    let around = mix(vec3f(0.1, 0.15, 0.04), sky(mirrored), smoothstep(-0.1, 0.1, mirrored.y))
        + 4.0 * lit * sun_glare(mirrored, 0.15);
    let metal = select(vec3f(0.6), vec3f(1.0, 0.68, 0.2), in.position.y > POLE_HEIGHT);
    return vec4f(display(metal * (0.6 * around + 0.4 * daylight(n, lit))), 1.0);
}

@fragment
fn meadow_and_sky(in: ScreenPoint) -> @location(0) vec4f {
    const UP = vec3f(0.0, 1.0, 0.0);
    let ray = normalize(in.ray);
    let hit = ground_hit(ray, 0.0);
    let meadow = grass_colour(hit.xz, hit.w) * daylight(UP, sunlit(hit.xyz, UP, 0.0)) * cascade_tint(hit.xyz);
    return vec4f(display(outdoors(ray, meadow, distance(hit.xyz, frame.eye))), 1.0);
}
