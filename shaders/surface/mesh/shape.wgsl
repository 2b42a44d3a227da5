// A mesh's vertices: curved, and then displaced.

// use surface/bases.wgsl: SurfacePoint
// use surface/displacement.wgsl: displacement_at, displacement_slope
// use surface/form.wgsl: DISPLACED
// use surface/mesh/curved.wgsl: Posed, curved_point, footing_at, posed
// use surface/mesh/posed.wgsl: point_at, triangle_at
// use surface/patches.wgsl: Patch
// use surface/placing.wgsl: ShapePoint
// use surface/unit.wgsl: unit_or

// replaces surface/shape.wgsl

fn control_point(index: u32) -> vec3f {
    return point_at(index).position;
}

// The changes from the third corner to the first and to the second: the derivatives by u and by v.
const FROM_THIRD = mat2x3f(1.0, 0.0, -1.0, 0.0, 1.0, -1.0);

// The displaced point is P + h D, so its derivatives are P' + h' D + h D'. P' is first laid at right
// angles to the mesh's own normal, so that a map of no height leaves that normal as it is.
fn displaced_normal(
    base: SurfacePoint,
    normal: vec3f,
    directions: mat3x3f,
    uvs: mat3x2f,
    weights: vec3f,
    height: f32,
    slope: vec2f,
) -> vec3f {
    let blended = directions * weights;
    let direction = unit_or(blended, vec3f(0.0));
    let turning = directions * FROM_THIRD * (height / max(length(blended), 1e-6));
    let rise = slope * (uvs * FROM_THIRD) - direction * turning;
    let du = base.du - normal * dot(normal, base.du) + turning[0] + direction * rise.x;
    let dv = base.dv - normal * dot(normal, base.dv) + turning[1] + direction * rise.y;
    let side = select(1.0, -1.0, dot(cross(base.du, base.dv), normal) < 0.0);
    return unit_or(side * cross(unit_or(du, vec3f(0.0)), unit_or(dv, vec3f(0.0))), normal);
}

// The ways that the texture coordinates grow over the flat triangle.
fn along_uv(pose: Posed) -> mat2x3f {
    let uv = pose.uvs * FROM_THIRD;
    return pose.positions * FROM_THIRD * mat2x2f(uv[1].y, -uv[0].y, -uv[1].x, uv[0].x) * sign(determinant(uv));
}

fn shape_point(owner: Patch, uv: vec2f) -> ShapePoint {
    let weights = vec3f(uv, 1.0 - uv.x - uv.y);
    let pose = posed(triangle_at(owner.index));
    var point: ShapePoint;
    point.along_uv = along_uv(pose);
    point.sources = pose.triangle.corners.xyzz;
    point.weights = vec4f(weights, 0.0);
    point.uv = pose.uvs * weights;
    point.base_normal = unit_or(pose.normals * weights, vec3f(0.0, 1.0, 0.0));
    point.normal = point.base_normal;

    let footing = footing_at(pose, weights);
    point.position = footing.position;
    if DISPLACED {
        let slope = displacement_slope(point.uv);
        let height = displacement_at(footing.uv);
        point.position += unit_or(footing.direction, vec3f(0.0)) * height;
        let base = curved_point(pose, weights);
        point.normal = displaced_normal(base, point.base_normal, pose.directions, pose.uvs, weights, height, slope);
        // The tangents tilt with it, by rising along the way that the point was moved.
        let rise = point.normal * point.along_uv;
        point.along_uv = point.along_uv * dot(point.normal, point.base_normal)
            - mat2x3f(point.base_normal * rise.x, point.base_normal * rise.y);
    }
    return point;
}
