// Finds, once a frame, how the buoy rides and whether the eye is under water.

// use render/frame.wgsl: frame
// use scenes/ocean/sea.wgsl: sea, sea_point
// use scenes/ocean/sighted.wgsl: BY_DISTANCE, BY_ERROR, Lookout

@group(1) @binding(2) var<storage, read_write> sighted: Lookout;

// The water over a place has come from beside it, so its rest must be searched for.
fn height_over(place: vec2f) -> f32 {
    var rest = place;
    var point: vec3f;
    for (var turn = 0; turn < 12; turn++) {
        point = sea_point(rest).position;
        rest += 0.6 * (place - point.xz);
    }
    return point.y;
}

// It floats on the mean of a ring of points, so ripples that are smaller than itself do not shake it.
fn buoy_pose() -> mat4x4f {
    var middle = vec3f(0.0);
    var lean = vec2f(0.0);
    for (var k = 0; k < 24; k++) {
        let outward = vec2f(cos(2.4 * f32(k)), sin(2.4 * f32(k))) * sqrt((f32(k) + 0.5) / 24.0);
        let shift = sea_point(1.6 * outward - sea.origin).position - 1.6 * vec3f(outward.x, 0.0, outward.y);
        middle += shift / 24.0;
        lean += outward * shift.y / 9.0;
    }
    let up = normalize(vec3f(-lean.x, 1.0, -lean.y));
    let across = normalize(cross(up, vec3f(0.5, 0.0, 0.87)));
    return mat4x4f(vec4f(across, 0.0), vec4f(up, 0.0), vec4f(cross(across, up), 0.0), vec4f(middle, 1.0));
}

@compute @workgroup_size(64)
fn look_out(@builtin(global_invocation_id) id: vec3u) {
    if id.x > 0u {
        return;
    }
    let rows = transpose(frame.detail.view_projection);
    let half_view = 1.0 / vec2f(length(rows[0].xyz), length(rows[1].xyz));
    let by_error = frame.error * 2.0 * half_view.y / frame.detail.size.y;
    sighted = Lookout(
        frame.detail.view_projection,
        frame.detail.eye,
        select(select(frame.level, frame.factor, sea.rule == BY_DISTANCE), by_error, sea.rule == BY_ERROR),
        rows[3].xyz,
        length(half_view),
        buoy_pose(),
        height_over(frame.eye.xz) - frame.eye.y,
        frame.cull,
    );
}
