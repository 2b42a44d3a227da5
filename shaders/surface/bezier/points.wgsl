// The control points of bicubic Bézier patches: 16 for each, at 4j + i with i along u.

// use surface/bezier/rows.wgsl: patch_row
// use surface/bounds.wgsl: box_around
// use surface/box.wgsl: Box, box_of_row
// use surface/table.wgsl: table_floats

fn net_point(index: u32) -> vec3f {
    return table_floats(index).xyz;
}

fn row_from(origin: vec3f, row: mat4x3f) -> mat4x3f {
    return row - mat4x3f(origin, origin, origin, origin);
}

// A patch lies within the box of its control points.
fn patch_box(index: u32) -> Box {
    var box = box_of_row(patch_row(index, 0u));
    for (var j = 1u; j < 4u; j++) {
        box = box_around(box, box_of_row(patch_row(index, j)));
    }
    return box;
}

fn patch_edge(index: u32, side: u32) -> mat4x3f {
    let k = 16u * index + vec4u(0u, 0u, 3u, 12u)[side] + select(4u, 1u, side % 2u == 1u) * vec4u(0u, 1u, 2u, 3u);
    return mat4x3f(net_point(k.x), net_point(k.y), net_point(k.z), net_point(k.w));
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

// From each point of a row to the next. The last step is there twice.
fn steps_along(row: mat4x3f) -> mat4x3f {
    return mat4x3f(row[1] - row[0], row[2] - row[1], row[3] - row[2], row[3] - row[2]);
}

fn longest_of(vectors: mat4x3f) -> f32 {
    let first = max(dot(vectors[0], vectors[0]), dot(vectors[1], vectors[1]));
    return sqrt(max(first, max(dot(vectors[2], vectors[2]), dot(vectors[3], vectors[3]))));
}

// Bounds on |Puu|, |Puv| and |Pvv|.
fn second_derivatives(index: u32) -> vec3f {
    var most = vec3f(0.0);
    var before: mat4x3f;
    var rise_before: mat4x3f;
    for (var j = 0u; j < 4u; j++) {
        let row = patch_row(index, j);
        let rise = row - before;
        let along_u = longest_of(steps_along(steps_along(row)));
        let second = vec3f(along_u, longest_of(steps_along(rise)), longest_of(rise - rise_before));
        most = max(most, select(vec3f(0.0), second, vec3u(j) >= vec3u(0u, 1u, 2u)));
        before = row;
        rise_before = rise;
    }
    return vec3f(6.0, 9.0, 6.0) * most;
}
