// The control points of bicubic Bézier patches: 16 for each, at 4j + i with i along u.

// use surface/bounds.wgsl: box_with, no_box
// use surface/box.wgsl: Box
// use surface/table.wgsl: table_floats

fn net_point(index: u32) -> vec3f {
    return table_floats(index).xyz;
}

fn curve_at(first: u32, stride: u32) -> mat4x3f {
    return mat4x3f(
        net_point(first),
        net_point(first + stride),
        net_point(first + 2u * stride),
        net_point(first + 3u * stride),
    );
}

// With no loop, so that the array can stay in registers.
fn patch_points(index: u32) -> array<vec3f, 16> {
    let a = curve_at(16u * index, 1u);
    let b = curve_at(16u * index + 4u, 1u);
    let c = curve_at(16u * index + 8u, 1u);
    let d = curve_at(16u * index + 12u, 1u);
    return array(a[0], a[1], a[2], a[3], b[0], b[1], b[2], b[3], c[0], c[1], c[2], c[3], d[0], d[1], d[2], d[3]);
}

// A patch lies within the box of its control points.
fn patch_box(index: u32) -> Box {
    var box = no_box();
    for (var k = 0u; k < 16u; k++) {
        box = box_with(box, net_point(16u * index + k));
    }
    return box;
}

fn patch_edge(index: u32, side: u32) -> mat4x3f {
    return curve_at(16u * index + vec4u(0u, 0u, 3u, 12u)[side], select(4u, 1u, side % 2u == 1u));
}

// Three of the control points' second differences, scaled as derivatives. Over all 16 values of `k`
// their hulls hold Puu, Puv and Pvv.
fn second_differences(index: u32, k: u32) -> mat3x3f {
    let at = vec2u(k % 4u, k / 4u);
    let row = 16u * index + 4u * at.y + min(at.x, 1u);
    let column = 16u * index + 4u * min(at.y, 1u) + at.x;
    let cell = 16u * index + 4u * min(at.y, 2u) + min(at.x, 2u);
    let twist = net_point(cell) - net_point(cell + 1u) - net_point(cell + 4u)
        + net_point(cell + 5u);
    return mat3x3f(
        6.0 * (net_point(row) - 2.0 * net_point(row + 1u) + net_point(row + 2u)),
        9.0 * twist,
        6.0 * (net_point(column) - 2.0 * net_point(column + 4u) + net_point(column + 8u)),
    );
}
