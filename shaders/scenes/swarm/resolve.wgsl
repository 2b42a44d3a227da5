// Lights the G-buffer, each pixel by its own tile's lights; or shows one of its layers.

// use render/colour.wgsl: display, encode_srgb, heat
// use render/frame.wgsl: frame
// use render/screen.wgsl: ScreenPoint
// use scenes/swarm/flight.wgsl: MAX_LIGHTS, flight
// use scenes/swarm/lighting.wgsl: Halo, Lit, finish_lighting, halo_colour, lights, mist_colour, point_light
// use scenes/swarm/packing.wgsl: unpack_depth, unpack_texel

@group(2) @binding(0) var gbuffer: texture_2d<u32>;
@group(2) @binding(1) var<storage, read> tile_lights: array<u32>;

fn shade_texel(at: vec2u) -> vec3f {
    let texel = unpack_texel(textureLoad(gbuffer, at, 0).xy);
    let ray = frame.ray_axes * vec3f(
        (vec2f(at) + 0.5) / vec2f(textureDimensions(gbuffer)) * vec2f(2.0, -2.0) + vec2f(-1.0, 1.0),
        1.0,
    );
    let to_eye = -normalize(ray);
    let lit = Lit(frame.eye + ray * texel.depth, texel.normal, texel.albedo, texel.roughness);

    let tile = at / (16u * flight.scale);
    let first = (tile.y * ((u32(frame.size.x) + 15u) / 16u) + tile.x) * (MAX_LIGHTS / 32u);
    var sum = vec3f(0.0);
    var count = 0.0;
    // One loop steps from light to light, and on to the next word that has any.
    var word = 0u;
    var bits = 0u;
    while texel.depth > 0.0 {
        while bits == 0u && 32u * word < flight.lights {
            bits = tile_lights[first + word];
            word++;
        }
        if bits == 0u {
            break;
        }
        sum += point_light(lights[32u * (word - 1u) + firstTrailingBit(bits)], lit, to_eye);
        bits &= bits - 1u;
        count += 1.0;
    }

    let shaded = display(select(mist_colour(-to_eye), finish_lighting(lit, sum, to_eye), texel.depth > 0.0));
    let layers = array(
        shaded,
        encode_srgb(texel.albedo),
        0.5 + 0.5 * texel.normal,
        vec3f(texel.roughness),
        vec3f(exp(-0.05 * texel.depth)),
        heat(count / 30.0),
    );
    return mix(layers[flight.layer], vec3f(1.0, 0.98, 0.92), texel.ink) * f32(flight.layer == 0u || texel.depth > 0.0);
}

// A G-buffer cannot be multisampled cheaply, so for smooth edges it is drawn larger and averaged.
@fragment
fn resolve(in: ScreenPoint) -> @location(0) vec4f {
    var sum = vec3f(0.0);
    for (var k = 0u; k < flight.scale * flight.scale; k++) {
        sum += shade_texel(vec2u(in.clip.xy) * flight.scale + vec2u(k % 2u, k / 2u));
    }
    return vec4f(sum / f32(flight.scale * flight.scale), 1.0);
}

@fragment
fn deferred_halo(in: Halo) -> @location(0) vec4f {
    let depth = unpack_depth(textureLoad(gbuffer, vec2u(in.clip.xy) * flight.scale, 0).xy);
    return halo_colour(in) * f32(depth == 0.0 || in.depth < depth);
}
