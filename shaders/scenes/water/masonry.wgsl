// The pool's stone rim, walls and floor.

// use render/basin.wgsl: Masonry, is_buried, metres_under_water, outside_wall, rim_shade
// use render/colour.wgsl: display
// use render/frame.wgsl: frame
// use render/light.wgsl: daylight, fresnel, sky
// use scenes/water/pool.wgsl: through_water, tiles

@fragment
fn masonry_fragment(in: Masonry) -> @location(0) vec4f {
    let p = in.position;
    if is_buried(p) {
        discard;
    }
    let distance_to_eye = distance(p, frame.eye);
    let ray = (p - frame.eye) / distance_to_eye;
    let blur = 3.0 * distance_to_eye / frame.size.y;

    // Pale limestone, wet enough to catch the sky.
    let stone = vec3f(0.72, 0.62, 0.50) * rim_shade(p, 0.8, blur) * daylight(in.normal, 1.0);
    let wet = mix(stone, sky(reflect(ray, in.normal)), 0.45 * fresnel(-dot(ray, in.normal), 0.03));

    let colour = select(wet, tiles(p, in.normal, blur), outside_wall(p) < 0.001 && p.y < 0.04);
    return vec4f(display(through_water(colour, metres_under_water(p))), 1.0);
}
