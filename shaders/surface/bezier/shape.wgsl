// The vertices of bicubic Bézier patches: curved, and then displaced along the normal.

// use surface/bezier/curved.wgsl: BezierPoint, bezier_point, displaced_tangents, normal_of, sealed
// use surface/bezier/joints.wgsl: Spot, speaker_for
// use surface/bezier/points.wgsl: net_point
// use surface/displacement.wgsl: displacement_at, displacement_slope
// use surface/form.wgsl: DISPLACED
// use surface/patches.wgsl: Patch
// use surface/placing.wgsl: ShapePoint, bilinear_weights
// use surface/unit.wgsl: unit_or

// replaces surface/shape.wgsl

fn control_point(index: u32) -> vec3f {
    return net_point(index);
}

fn shape_point(owner: Patch, uv: vec2f) -> ShapePoint {
    // On a border the speaker says how far the point is lifted, and a second turn gives all the rest.
    var spot = Spot(owner.index, uv);
    if DISPLACED {
        spot = speaker_for(spot);
    }
    var base: BezierPoint;
    var slope: vec2f;
    var height: f32;
    var lift: vec3f;
    var is_speaker = true;
    loop {
        base = bezier_point(spot.index, spot.uv);
        if DISPLACED {
            slope = displacement_slope(spot.uv);
            height = displacement_at(spot.uv);
            lift = select(lift, normal_of(base) * height, is_speaker);
        }
        if !DISPLACED || !is_speaker || (spot.index == owner.index && all(spot.uv == uv)) {
            break;
        }
        spot = Spot(owner.index, uv);
        is_speaker = false;
    }

    let corners = 16u * owner.index + vec4u(0u, 3u, 12u, 15u);
    let normal = normal_of(base);
    let tangents = mat2x3f(unit_or(base.du, vec3f(0.0)), unit_or(base.dv, vec3f(0.0)));
    let position = sealed(owner.index, uv, base.position);
    var point = ShapePoint(position, normal, normal, tangents, uv, corners, bilinear_weights(uv));
    if DISPLACED {
        point.position += lift;
        let tilted = displaced_tangents(base, height, slope);
        point.along_uv = mat2x3f(unit_or(tilted[0], vec3f(0.0)), unit_or(tilted[1], vec3f(0.0)));
        point.normal = unit_or(cross(point.along_uv[0], point.along_uv[1]), normal);
    }
    return point;
}
