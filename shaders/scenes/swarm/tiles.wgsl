// Finds which lights can reach each 16 × 16 tile of pixels: one bit a light.

// use render/frame.wgsl: frame
// use scenes/swarm/flight.wgsl: LIGHT_REACH, MAX_LIGHTS, flight
// use scenes/swarm/lighting.wgsl: lights
// use scenes/swarm/packing.wgsl: unpack_depth

@group(2) @binding(0) var gbuffer: texture_2d<u32>;
@group(2) @binding(1) var<storage, read_write> tile_lights: array<u32>;

@compute @workgroup_size(8, 8)
fn cull_lights(@builtin(global_invocation_id) id: vec3u) {
    let tiles = (vec2u(frame.size) + 15u) / 16u;
    if any(id.xy >= tiles) {
        return;
    }
    // Which of 32 slices of depth hold anything. A light in the gap between a near box and a far
    // one then costs nothing.
    var occupied = 0u;
    let side = 16u * flight.scale;
    for (var k = 0u; k < side * side; k++) {
        let at = min(id.xy * side + vec2u(k % side, k / side), textureDimensions(gbuffer) - 1u);
        let depth = unpack_depth(textureLoad(gbuffer, at, 0).xy);
        occupied |= select(0u, 1u << slice_of(depth), depth > 0.0);
    }

    // The tile's four sides are planes through the eye.
    let low = vec2f(id.xy * 16u) / frame.size * 2.0 - 1.0;
    let half_view = vec2f(length(frame.ray_axes[0]), length(frame.ray_axes[1]));
    let bounds = vec4f(low, low + 32.0 / frame.size) * half_view.xyxy;
    let slack = LIGHT_REACH * sqrt(1.0 + bounds * bounds);
    let axes = mat3x3f(normalize(frame.ray_axes[0]), -normalize(frame.ray_axes[1]), frame.ray_axes[2]);
    for (var word = 0u; 32u * word < flight.lights; word++) {
        var bits = 0u;
        for (var bit = 0u; bit < min(32u, flight.lights - 32u * word); bit++) {
            let seen = (lights[32u * word + bit].position - frame.eye) * axes;
            let inside = (seen.xyxy - bounds * seen.z) * vec4f(1.0, 1.0, -1.0, -1.0);
            let from_near = 0xffffffffu << slice_of(seen.z - LIGHT_REACH);
            let slices = from_near & (0xffffffffu >> (31u - slice_of(seen.z + LIGHT_REACH)));
            bits |= u32(all(inside > -slack) && (slices & occupied) != 0u) << bit;
        }
        tile_lights[(id.y * tiles.x + id.x) * (MAX_LIGHTS / 32u) + word] = bits;
    }
}

fn slice_of(depth: f32) -> u32 {
    return u32(clamp(3.8 * sqrt(max(depth, 0.0)), 0.0, 31.0));
}
