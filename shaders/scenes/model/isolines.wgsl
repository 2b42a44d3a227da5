// Lines of constant u and of constant v over Bézier patches: two isoline patches for each.

fn surface_vertex(index: u32, along_and_line: vec2f) -> Vertex {
    let uv = select(along_and_line, along_and_line.yx, index % 2u == 1u);
    let points = patch_points(index / 2u);
    return Vertex(bezier_point(points, uv).position, bezier_normal(points, uv), uv);
}

fn surface_factors(index: u32) -> PatchFactors {
    // Twice the surface's segments, so that a line does not cut under it.
    let side = 1u - index % 2u;
    let segments = max(
        shared_curve_factor(patch_edge(index / 2u, side), 0.0, 0.0),
        shared_curve_factor(patch_edge(index / 2u, side + 2u), 0.0, 0.0),
    );
    return PatchFactors(vec4f(4.0, 2.0 * segments, 0.0, 0.0), vec2f(0.0));
}

fn surface_colour(fragment: Fragment) -> vec4f {
    return vec4f(1.0, 0.95, 0.8, 0.85);
}

@vertex
fn lifted_line(in: PatchVertex) -> @builtin(position) vec4f {
    return to_clip(mix(surface_vertex(patch_index(in), patch_uv(in)).position, frame.eye, 0.006));
}

@fragment
fn line_ink() -> @location(0) vec4f {
    var any_fragment: Fragment;
    return surface_colour(any_fragment);
}
