// Back-face culling: whether a patch of a cage wholly faces away, and so is on the far side of a solid.

// use maths/bounds.wgsl: box_around
// use maths/box.wgsl: Box, box_of_row
// use world/roster.wgsl: Patch
// use world/shapes/bezier/bicubic.wgsl: patch_row, row_from, steps_along
// use world/shapes/cage/shape.wgsl: POSITIONS, leaf_origin, sheet_of, visit_leaf
// use world/view.wgsl: view

const DROPS_BACKS = false;

alias Net = array<mat4x3f, 4>;

fn patch_net(index: u32) -> Net {
    return Net(patch_row(index, 0u), patch_row(index, 1u), patch_row(index, 2u), patch_row(index, 3u));
}

// The weights of a cubic's control points after de Casteljau's three steps, each at a place of its own.
fn blossom(a: f32, b: f32, c: f32) -> vec4f {
    let one = vec2f(1.0 - a, a);
    let two = vec3f((1.0 - b) * one, 0.0) + vec3f(0.0, b * one);
    return vec4f((1.0 - c) * two, 0.0) + vec4f(0.0, c * two);
}

// Turns a cubic's control points into those of its part from `a` to `b`.
fn cutting(a: f32, b: f32) -> mat4x4f {
    return mat4x4f(blossom(a, a, a), blossom(a, a, b), blossom(a, b, b), blossom(b, b, b));
}

fn blended_rows(net: Net, weights: vec4f) -> mat4x3f {
    return net[0] * weights.x + net[1] * weights.y + net[2] * weights.z + net[3] * weights.w;
}

// The net of the part between a least and a greatest (u, v).
fn net_between(net: Net, low: vec2f, high: vec2f) -> Net {
    let u = cutting(low.x, high.x);
    let v = cutting(low.y, high.y);
    return Net(
        blended_rows(net, v[0]) * u,
        blended_rows(net, v[1]) * u,
        blended_rows(net, v[2]) * u,
        blended_rows(net, v[3]) * u,
    );
}

// Of many vectors that should lie along `axis`: the least along it, and minus the most across it.
fn worst_of(box: Box, axis: u32) -> vec3f {
    return select(min(box.low, -box.high), box.low, vec3u(axis) == vec3u(0u, 1u, 2u));
}

fn box_of_rows(a: mat4x3f, b: mat4x3f, c: mat4x3f, d: mat4x3f) -> Box {
    return box_around(box_around(box_of_row(a), box_of_row(b)), box_around(box_of_row(c), box_of_row(d)));
}

// A point shows its back if its two tangents and the way to the viewer have a negative determinant. Take
// their means over the net as the axes. Each then stays near its own axis, within the hull of the control
// points or of their differences. If even the worst of each make a positive determinant, none changes sign.
// The viewer is a point if its w is 1, and a direction if it is 0.
fn shows_only_its_back(net: Net, viewer: vec4f) -> bool {
    let corners = mat4x3f(net[0][0], net[0][3], net[3][0], net[3][3]);
    let middle = corners * vec4f(0.25);
    let along_u = corners * vec4f(-0.5, 0.5, -0.5, 0.5);
    let along_v = corners * vec4f(-0.5, -0.5, 0.5, 0.5);
    let toward = viewer.xyz - viewer.w * middle;
    let volume = dot(cross(along_u, along_v), toward);
    let onto_axes = transpose(mat3x3f(cross(along_v, toward), cross(toward, along_u), cross(along_u, along_v)))
        * (1.0 / min(volume, -1e-30));

    let a = onto_axes * row_from(middle, net[0]);
    let b = onto_axes * row_from(middle, net[1]);
    let c = onto_axes * row_from(middle, net[2]);
    let d = onto_axes * row_from(middle, net[3]);
    let points = box_of_rows(a, b, c, d);
    let worst = mat3x3f(
        3.0 * worst_of(box_of_rows(steps_along(a), steps_along(b), steps_along(c), steps_along(d)), 0u),
        3.0 * worst_of(box_of_rows(b - a, c - b, d - c, d - c), 1u),
        viewer.w * worst_of(Box(-points.high, -points.low), 2u) + vec3f(0.0, 0.0, 1.0),
    );
    // A little is left over, since a coarse triangle can lean further than the surface under it.
    let minors = vec3f(worst[0].x, determinant(mat2x2f(worst[0].xy, worst[1].xy)), determinant(worst));
    return volume < -1e-30 && all(minors > vec3f(0.1));
}

// From the world to the shape's own space.
fn viewer_in_shape(transform: mat4x3f, viewer: vec4f) -> vec4f {
    let axes = mat3x3f(transform[0], transform[1], transform[2]);
    let cofactors = mat3x3f(cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1]));
    let volume = determinant(axes);
    let offset = viewer.xyz - viewer.w * transform[3];
    return vec4f(offset * cofactors * sign(volume) / max(abs(volume), 1e-36), viewer.w);
}

// From the eye, and then from the light, if there is one.
fn faces_away(owner: Patch) -> bool {
    if !DROPS_BACKS || view.drops_backs <= u32(owner.is_two_sided) {
        return false;
    }
    let sheet = sheet_of(owner.index, POSITIONS);
    let eye = viewer_in_shape(owner.transform, vec4f(view.viewer, 1.0));
    let light = viewer_in_shape(owner.transform, vec4f(-view.light, 0.0));
    let has_light = any(view.light != vec3f(0.0));
    var is_back = true;
    var for_light = false;
    var number = sheet.first_leaf;
    loop {
        let visit = visit_leaf(sheet, number, vec4f(0.0, 0.0, 1.0, 1.0));
        var net = patch_net(number);
        if sheet.scale < 1.0 {
            // A quarter of a quad may be only a part of a leaf.
            let own = visit.rectangle;
            net = net_between(net, saturate(-own.xy / (own.zw - own.xy)), saturate((1.0 - own.xy) / (own.zw - own.xy)));
        }
        let viewer = select(eye - vec4f(leaf_origin(number), 0.0), light, for_light);
        is_back = !visit.is_under || shows_only_its_back(net, viewer);
        for_light = !for_light & has_light & visit.is_under;
        number = select(visit.next, number, for_light);
        if !is_back || number >= sheet.first_leaf + sheet.leaves {
            break;
        }
    }
    return is_back;
}
