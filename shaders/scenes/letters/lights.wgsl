// The lights that move among the particles, and their glow in the air.

// use render/colour.wgsl: display
// use render/frame.wgsl: frame
// use render/maths.wgsl: PI
// use render/noise.wgsl: random_at
// use render/screen.wgsl: ScreenPoint

fn light_position(k: u32) -> vec3f {
    let angle = 0.55 * frame.time + 2.0 * PI * f32(k) / 3.0;
    return vec3f(1.6 * cos(angle), 0.75 * sin(1.7 * angle), 0.7 + 0.2 * sin(angle));
}

fn light_colour(k: u32) -> vec3f {
    return array(vec3f(1.0, 0.34, 0.06), vec3f(0.05, 0.6, 1.0), vec3f(0.9, 0.1, 0.55))[k];
}

// Light on a surface with this normal; with none, on a thread that takes it from any side.
fn moving_light(position: vec3f, normal: vec3f) -> vec3f {
    var sum = vec3f(0.0);
    for (var k = 0u; k < 3u; k++) {
        let offset = light_position(k) - position;
        let facing = select(saturate(dot(normal, normalize(offset))), 0.5, all(normal == vec3f(0.0)));
        let gloss = pow(saturate(dot(normal, normalize(normalize(offset) + normalize(frame.eye - position)))), 30.0);
        sum += (light_colour(k) * facing + (0.15 + light_colour(k)) * gloss)
            * 2.6 / (0.5 + pow(length(offset), 3.2));
    }
    return sum;
}

@fragment
fn wall(in: ScreenPoint) -> @location(0) vec4f {
    let ray = normalize(in.ray);
    var colour = vec3f(0.002, 0.003, 0.008);
    for (var k = 0u; k < 3u; k++) {
        // Each light glows in the air, by how near the ray passes.
        let offset = light_position(k) - frame.eye;
        let miss = distance(offset, ray * max(dot(offset, ray), 0.0));
        colour += light_colour(k) * (0.012 / (0.25 + miss * miss) + 0.0012 / (0.0002 + miss * miss));
    }
    return vec4f(display(colour) + (random_at(in.clip.xy) - 0.5) / 255.0, 1.0);
}
