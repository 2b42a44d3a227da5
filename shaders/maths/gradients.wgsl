// Gradients along a surface, from changes between neighbouring pixels. No tangent need be stored, but
// only a fragment shader can call this.

// The ways that the two texture coordinates grow fastest, each as long as its rate.
fn uv_gradients(position: vec3f, normal: vec3f, uv: vec2f) -> mat2x3f {
    let dx = dpdx(position);
    let dy = dpdy(position);
    let area = dot(dx, cross(dy, normal));
    // Each of these has a product of one with its own step on screen, and of zero with the other.
    let duals = mat2x3f(cross(dy, normal), cross(normal, dx)) * (area / max(area * area, 1e-36));
    return duals * transpose(mat2x2f(dpdx(uv), dpdy(uv)));
}
