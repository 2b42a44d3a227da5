// The water's surface: the sky reflected and the pool refracted, shared out by Fresnel's law.

// use render/basin.wgsl: is_buried
// use render/frame.wgsl: frame
// use render/light.wgsl: AIR_TO_WATER, fresnel, sky, sun_glare
// use render/vertex.wgsl: Fragment
// use scenes/water/pool.wgsl: look_into_pool, through_water
// use world/vertex.wgsl: patchwave_vertex_over

// replaces render/shading.wgsl

fn surface_colour(fragment: Fragment) -> vec4f {
    // The spline's own normal at this very pixel, however coarse the triangles are.
    let normal = patchwave_vertex_over(fragment.coordinates, 0u).normal;
    let distance_to_eye = distance(fragment.position, frame.eye);
    let ray = (fragment.position - frame.eye) / distance_to_eye;
    let blur = 3.0 * distance_to_eye / frame.size.y;
    // The glint widens where the normal turns quickly, so that it does not sparkle.
    let glint_blur = 0.03 + 0.6 * length(fwidth(normal));
    if is_buried(fragment.position) {
        discard;
    }

    let from_below = frame.eye.y < fragment.position.y && !fragment.front;
    let facing = select(normal, -normal, from_below);
    let mirrored = reflect(ray, facing);
    let bent = refract(ray, facing, select(AIR_TO_WATER, 1.0 / AIR_TO_WATER, from_below));

    // Seen from below, the two swap; and past the critical angle no ray gets out at all.
    let to_sky = select(mirrored, bent, from_below);
    let above = sky(to_sky) + 9.0 * sun_glare(to_sky, glint_blur);
    let below = look_into_pool(fragment.position, select(bent, mirrored, from_below), blur);
    let reflected = fresnel(abs(dot(select(ray, bent, from_below), normal)), 0.04);
    if from_below {
        return vec4f(through_water(mix(above, below, reflected), distance_to_eye), 1.0);
    }
    return vec4f(mix(below, above, reflected), 1.0);
}
