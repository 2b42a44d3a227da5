// The sea's points. Its texture coordinates are the rest, in metres.

// use maths/unit.wgsl: unit_or
// use ocean/sea.wgsl: rest_of, sea_point
// use ocean/splashes.wgsl: patchwave_ocean_rings
// use world/roster.wgsl: Patch
// use world/shapes/point.wgsl: ShapePoint

// replaces world/shapes/custom/shape.wgsl

fn custom_surface(owner: Patch, uv: vec2f) -> ShapePoint {
    const UP = vec3f(0.0, 1.0, 0.0);
    let rest = rest_of(owner.index, uv);
    let point = sea_point(rest);
    let rings = patchwave_ocean_rings(rest, 0.0);
    let along = mat2x3f(point.du + rings.slope.x * UP, point.dv + rings.slope.y * UP);
    let normal = unit_or(cross(along[1], along[0]), UP);
    return ShapePoint(point.position + rings.height * UP, normal, normal, along, rest, vec4u(0u), vec4f(0.0));
}
