// The pond's surface: it reflects the sky, the rim and the duckling, and refracts the bed.

// use render/basin.wgsl: is_buried, outside_wall
// use render/frame.wgsl: frame
// use render/light.wgsl: AIR_TO_WATER, fresnel, sky, sun_glare
// use render/vertex.wgsl: Fragment
// use scenes/pond/bed.wgsl: STONE, basin_rim, look_into_pond, through_water
// use scenes/pond/duck_rays.wgsl: trace_duck
// use world/vertex.wgsl: patchwave_vertex_over

// replaces render/shading.wgsl

fn surface_colour(fragment: Fragment) -> vec4f {
    let normal = patchwave_vertex_over(fragment.coordinates, 0u).normal;
    let p = fragment.position;
    let ray = normalize(p - frame.eye);
    let glint_blur = 0.03 + 0.6 * length(fwidth(normal));
    if is_buried(fragment.position) {
        discard;
    }
    let from_below = frame.eye.y < p.y && !fragment.front;
    let mirrored = reflect(ray, normal);
    // From below, the sky is seen through the surface; past the critical angle this ray is zero.
    let escapes = refract(ray, -normal, 1.0 / AIR_TO_WATER);
    let above = sky(select(mirrored, escapes, from_below));

    let at_rim_height = p + mirrored * (basin_rim().x - p.y) / max(mirrored.y, 1e-3);
    let open = mix(
        1.3 * above + 5.0 * sun_glare(mirrored, glint_blur),
        STONE * 0.7,
        smoothstep(0.0, 0.03, outside_wall(at_rim_height)),
    );
    let duckling = trace_duck(p, mirrored);
    // The duckling's reflection is stronger than life, or the bright bed would drown it.
    let reflected = fresnel(abs(dot(ray, normal)), mix(0.07, 0.3, duckling.w));

    let below = look_into_pond(p, select(refract(ray, normal, AIR_TO_WATER), mirrored, from_below));
    if from_below {
        return vec4f(through_water(mix(below, above, dot(escapes, escapes)), distance(p, frame.eye)), 1.0);
    }
    return vec4f(mix(below, mix(open, duckling.rgb, duckling.w), reflected), 1.0);
}
