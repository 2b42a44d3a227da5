// The borders of four-sided patches.

// use maths/bases.wgsl: cubic_bezier_weights

// Which side of the patch the line from `a` to `b` lies on, or 4.
fn side_under(a: vec2f, b: vec2f) -> u32 {
    let is_on = vec4((a == vec2f(0.0)) & (b == vec2f(0.0)), (a == vec2f(1.0)) & (b == vec2f(1.0)));
    return firstTrailingBit(dot(vec4u(is_on), vec4u(1u, 2u, 4u, 8u)) | 16u);
}

// From bounds on |Puu|, |Puv| and |Pvv|: the bend of one segment along u, and along v. Triangles stray
// by at most e if each way has sqrt(bend / e) segments.
fn bends_each_way(second: vec3f) -> vec2f {
    let aspect = clamp(sqrt((second.x + 1e-30) / (second.z + 1e-30)), 0.125, 8.0);
    let along_u = (second.x + 2.0 * second.y * aspect + second.z * aspect * aspect) / 8.0;
    return vec2f(along_u, along_u / (aspect * aspect));
}

// ---- Joints ----
//
// Where patches meet, the first of them evaluates the point for all, so all get the same bits. That is the canonical
// spot. A side is named by 8 × patch + 2 × side, plus one if it runs against the side that asks. A corner is named by
// 4 × patch + 2 × v + u.

// In a name, says that the patch that asks has a normal or texture coordinates of its own there.
const SPLIT = 0x80000000u;

struct Spot {
    index: u32,
    uv: vec2f,
    is_split: bool,
}

// The same point of an edge, from `side` to the side that is `named`.
fn across_edge(uv: vec2f, side: u32, named: u32) -> Spot {
    let along = select(uv.y, uv.x, side % 2u == 1u);
    let t = select(along, 1.0 - along, named % 2u == 1u);
    let fixed = f32(named / 4u % 2u);
    return Spot(named % SPLIT / 8u, select(vec2f(fixed, t), vec2f(t, fixed), named / 2u % 2u == 1u), named >= SPLIT);
}

fn named_corner(named: u32) -> Spot {
    return Spot(named % SPLIT / 4u, vec2f(vec2i(vec2u(named, named / 2u) % 2u)), named >= SPLIT);
}

// ---- A cubic Bézier curve that two patches share ----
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
