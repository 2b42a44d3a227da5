// A cubic Bézier curve that two patches share.
//
// The patches may walk it in opposite directions, and rounding would then differ in the last bit:
// enough for a pixel to fall through. So each turns the curve to one agreed direction first.

// use surface/bases.wgsl: cubic_bezier_weights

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
