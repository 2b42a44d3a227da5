// The pond's mossy rim, and the lawn round it.

// use render/basin.wgsl: Masonry, is_buried, metres_under_water, outside_wall, rim_shade
// use render/colour.wgsl: display
// use render/frame.wgsl: frame
// use render/light.wgsl: daylight
// use render/noise.wgsl: noise
// use render/outdoors.wgsl: grass_colour, ground_hit, outdoors
// use render/screen.wgsl: ScreenPoint
// use scenes/pond/bed.wgsl: STONE, basin_rim, bed_light, through_water

@fragment
fn masonry_fragment(in: Masonry) -> @location(0) vec4f {
    let p = in.position;
    if is_buried(p) {
        discard;
    }
    let metres = distance(p, frame.eye);
    let across = p.xz + p.y;
    let moss = smoothstep(0.55, 0.8, 0.7 * noise(3.1 * across).x + 0.3 * noise(23.0 * across).x + 2.0 * (0.08 - p.y));
    let stone = mix(STONE, vec3f(0.07, 0.11, 0.025), 0.8 * moss) * (0.85 + 0.3 * noise(90.0 * across).x);
    let rim = stone * rim_shade(p, 0.46, 2.0 * metres / frame.size.y) * daylight(in.normal, 1.0);
    let colour = select(rim, bed_light(p, in.normal.y < 0.5), p.y < -0.03);
    return vec4f(display(through_water(colour, metres_under_water(p))), 1.0);
}

@fragment
fn lawn_and_sky(in: ScreenPoint) -> @location(0) vec4f {
    let ray = normalize(in.ray);
    let hit = ground_hit(ray, 0.0);
    let rim = basin_rim();
    let lit = smoothstep(0.0, 0.03, outside_wall(hit.xyz + frame.sun * rim.x / frame.sun.y) - rim.y);
    let open = 0.55 + 0.45 * smoothstep(0.0, 0.12, outside_wall(hit.xyz) - rim.y);
    let lawn = grass_colour(hit.xz, hit.w) * daylight(vec3f(0.0, 1.0, 0.0), lit) * open;
    return vec4f(display(outdoors(ray, lawn, distance(hit.xyz, frame.eye))), 1.0);
}
