// The control points of bicubic Bézier patches: 16 for each, at 4j + i with i along u.

// use surface/bounds.wgsl: box_with, no_box
// use surface/box.wgsl: Box
// use surface/table.wgsl: table, table_floats
// use surface/table_rows.wgsl: texel_of

fn net_point(index: u32) -> vec3f {
    return table_floats(index).xyz;
}

// A patch's points are all in one row of the table, so its place there is worked out once.
fn patch_point(index: u32, k: u32) -> vec3f {
    return bitcast<vec3f>(textureLoad(table, texel_of(16u * index) + vec2u(k, 0u), 0).xyz);
}

// A patch lies within the box of its control points.
fn patch_box(index: u32) -> Box {
    var box = no_box();
    for (var k = 0u; k < 16u; k++) {
        box = box_with(box, patch_point(index, k));
    }
    return box;
}

fn patch_edge(index: u32, side: u32) -> mat4x3f {
    let k = vec4u(0u, 0u, 3u, 12u)[side] + select(4u, 1u, side % 2u == 1u) * vec4u(0u, 1u, 2u, 3u);
    return mat4x3f(patch_point(index, k.x), patch_point(index, k.y), patch_point(index, k.z), patch_point(index, k.w));
}

// Three of the control points' second differences, scaled as derivatives. Over all 16 values of `k`
// their hulls hold Puu, Puv and Pvv.
fn second_differences(index: u32, k: u32) -> mat3x3f {
    let at = vec2u(k % 4u, k / 4u);
    let row = 16u * index + 4u * at.y + min(at.x, 1u);
    let column = 16u * index + 4u * min(at.y, 1u) + at.x;
    let cell = 16u * index + 4u * min(at.y, 2u) + min(at.x, 2u);
    let twist = net_point(cell) - net_point(cell + 1u) - net_point(cell + 4u) + net_point(cell + 5u);
    return mat3x3f(
        6.0 * (net_point(row) - 2.0 * net_point(row + 1u) + net_point(row + 2u)),
        9.0 * twist,
        6.0 * (net_point(column) - 2.0 * net_point(column + 4u) + net_point(column + 8u)),
    );
}

// Bounds on |Puu|, |Puv| and |Pvv|.
fn second_derivatives(index: u32) -> vec3f {
    var most = vec3f(0.0);
    for (var k = 0u; k < 16u; k++) {
        let second = second_differences(index, k);
        most = max(most, vec3f(length(second[0]), length(second[1]), length(second[2])));
    }
    return most;
}
