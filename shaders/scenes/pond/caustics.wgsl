// Caustics: a fine net of sun rays is bent by the surface and drawn where it lands on the bed.
// Where the net is squeezed, the light is brighter. Folds overlap, and add up.

// use render/frame.wgsl: frame
// use render/light.wgsl: AIR_TO_WATER
// use scenes/pond/state.wgsl: WIDTH, bed_height, half_surface
// use world/vertex.wgsl: patchwave_vertex_over

override NET: u32;

struct Landing {
    @builtin(position) clip: vec4f,
    @location(0) brightness: f32,
}

// `place` runs from 0 to 1 over the surface, along z and then along x.
fn landing(place: vec2f) -> vec2f {
    let point = patchwave_vertex_over(place.yx, 0u);
    // Slopes count for more than in life: real ponds have ripples finer than this grid.
    let normal = normalize(point.normal * vec3f(2.6, 1.0, 2.6));
    let down = refract(-frame.sun, normal, AIR_TO_WATER);
    let xz = (2.0 * place.yx - 1.0) * half_surface();
    return xz + down.xz * (point.position.y - bed_height(xz)) / max(-down.y, 0.2);
}

// Each instance is one strip of the net.
@vertex
fn net_vertex(@builtin(vertex_index) number: u32, @builtin(instance_index) strip: u32) -> Landing {
    let step = 1.0 / f32(NET);
    let place = vec2f(f32(number / 2u), f32(strip + number % 2u)) * step;
    let xz = landing(place);
    let area = abs(
        determinant(mat2x2f(landing(place + vec2f(step, 0.0)) - xz, landing(place + vec2f(0.0, step)) - xz)),
    );
    let at_rest = 2.0 * half_surface() * step;
    return Landing(vec4f(xz * vec2f(2.0, -2.0) / WIDTH, 0.0, 1.0), 1.12 / (area / (at_rest * at_rest) + 0.12));
}

@fragment
fn net_fragment(in: Landing) -> @location(0) vec4f {
    return vec4f(in.brightness);
}
