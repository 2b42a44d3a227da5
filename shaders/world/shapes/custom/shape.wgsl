// A shape that is written in the user's WGSL.

// use world/roster.wgsl: Patch
// use world/shapes/custom/users.wgsl: patchwave_shape_point
// use world/shapes/point.wgsl: ShapePoint

struct PatchwaveShapePoint {
    position: vec3f,
    normal: vec3f,
    uv: vec2f,
}

fn custom_surface(owner: Patch, uv: vec2f) -> ShapePoint {
    let own = patchwave_shape_point(owner.index, uv);
    return ShapePoint(own.position, own.normal, own.normal, mat2x3f(), own.uv, vec4u(0u), vec4f(0.0));
}
