// A box's fragments, into the G-buffer.

// use render/frame.wgsl: frame
// use render/surface_draw.wgsl: Varyings, to_fragment, wire_strength
// use scenes/swarm/flight.wgsl: flight
// use scenes/swarm/packing.wgsl: Texel, pack_texel
// use scenes/swarm/shading.wgsl: box_point

fn into_gbuffer(in: Varyings, ink: f32) -> vec2u {
    let lit = box_point(to_fragment(in, true));
    return pack_texel(
        Texel(lit.normal, lit.roughness, lit.albedo, ink, dot(lit.position - frame.eye, frame.ray_axes[2])),
    );
}

@fragment
fn gbuffer_main(in: Varyings) -> @location(0) vec2u {
    return into_gbuffer(in, 0.0);
}

@fragment
fn gbuffer_wireframe_main(in: Varyings) -> @location(0) vec2u {
    return into_gbuffer(in, wire_strength(in.weights.xy, frame.line_width * f32(flight.scale)));
}
