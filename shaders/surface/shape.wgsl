// What a kind of surface gives the vertex stage, shown for a flat square. The shape.wgsl of the
// kind's own folder replaces this file.

// use surface/patches.wgsl: Patch
// use surface/placing.wgsl: ShapePoint, bilinear_weights

// The point at (u, v) of a patch. Patches that share it must get the same position, to the bit.
fn shape_point(owner: Patch, uv: vec2f) -> ShapePoint {
    const NORMAL = vec3f(0.0, 0.0, 1.0);
    let along_uv = mat2x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0);
    return ShapePoint(vec3f(uv, 0.0), NORMAL, NORMAL, along_uv, uv, vec4u(0u, 1u, 2u, 3u), bilinear_weights(uv));
}

// A point or a sample, numbered as the user gave them.
fn control_point(index: u32) -> vec3f {
    return vec3f(f32(index % 2u), f32(index / 2u), 0.0);
}
