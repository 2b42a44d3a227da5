// A cubic Bézier curve that two patches share, and the factor that they both give it.
//
// The patches may walk it in opposite directions, and rounding would then differ in the last bit:
// enough for a pixel to fall through. So each turns the curve to one agreed direction first.

fn precedes(a: vec3f, b: vec3f) -> bool {
    return a.x < b.x || (a.x == b.x && (a.y < b.y || (a.y == b.y && a.z < b.z)));
}

fn runs_backward(curve: mat4x3f) -> bool {
    return precedes(curve[3], curve[0]) || (all(curve[0] == curve[3]) && precedes(curve[2], curve[1]));
}

fn agreed_direction(curve: mat4x3f) -> mat4x3f {
    let backward = runs_backward(curve);
    return mat4x3f(
        select(curve[0], curve[3], backward), select(curve[1], curve[2], backward),
        select(curve[2], curve[1], backward), select(curve[3], curve[0], backward),
    );
}

fn shared_curve_point(given: mat4x3f, along: f32) -> vec3f {
    let curve = agreed_direction(given);
    // The tessellator's coordinates mirror exactly, so this subtraction loses nothing.
    let t = select(along, 1.0 - along, runs_backward(given));
    // Measured from the first point, so that a curve collapsed to a point gives just that point.
    let offset = mat3x3f(curve[1] - curve[0], curve[2] - curve[0], curve[3] - curve[0])
        * cubic_bezier_weights(t).value.yzw;
    return select(curve[0] + offset, curve[3], t == 1.0);
}

// The pixels in the largest second derivative of the curve.
fn curve_bend(curve: mat4x3f, lens: mat4x3f) -> f32 {
    return 6.0 * max(
        lens_pixels(lens, curve[0] - 2.0 * curve[1] + curve[2]),
        lens_pixels(lens, curve[1] - 2.0 * curve[2] + curve[3]),
    );
}

// Patches come in all sizes, so the distance rule counts distance in lengths of the edge.
fn factor_by_size(size: f32, distance_to_eye: f32) -> f32 {
    return distance_factor(distance_to_eye / max(12.0 * size, 1e-30), frame.factor);
}

// `ripple` is the height of any displacement on the edge, and `ripples` how many lie along it.
fn shared_curve_factor(given: mat4x3f, ripple: f32, ripples: f32) -> f32 {
    let curve = agreed_direction(given);
    if RULE == BY_ERROR {
        let box = box_of_row(curve);
        let lens = screen_lens(frame.detail, box.low, box.high);
        let rough = ripple * 8.0 * ripples * ripples * magnification(lens);
        // The triangles beside an edge stray further than the edge itself, so it gets only a share.
        return factor_for(curve_segments_for_error(curve_bend(curve, lens) + rough, 0.4 * frame.error));
    }
    let size = distance(curve[0], curve[1]) + distance(curve[1], curve[2]) + distance(curve[2], curve[3]);
    return select(
        factor_by_size(size, edge_distance(curve[0], curve[3], frame.detail.eye)),
        frame.level,
        RULE == UNIFORM,
    );
}
