// A grid of control points as a uniform quadratic B-spline surface.

// use surface/form.wgsl: form
// use surface/patches.wgsl: Patch, find_patch
// use surface/placing.wgsl: PatchwaveVertex, ShapePoint, bilinear_weights, place_point
// use surface/spline_grid/net.wgsl: control_row, spline_point, turn
// use surface/spline_grid/windows.wgsl: window_of

// replaces surface/shape.wgsl

fn patches_each_way() -> vec2f {
    return vec2f(vec2i(form.size - 3u));
}

fn point_in_window(window: vec2u, uv: vec2f) -> ShapePoint {
    let point = spline_point(window, uv);
    let normal = cross(point.du, point.dv);
    let cell = turn(vec2f(vec2i(window)));
    let first = dot(vec2u(vec2i(cell)) + 1u, vec2u(1u, form.size.x));
    let derivatives = mat2x3f(point.du, point.dv);
    return ShapePoint(
        point.position,
        normal,
        normal,
        mat2x3f(derivatives * turn(vec2f(1.0, 0.0)), derivatives * turn(vec2f(0.0, 1.0))),
        (cell + turn(uv)) / patches_each_way(),
        first + vec4u(0u, 1u, form.size.x, form.size.x + 1u),
        bilinear_weights(turn(uv)),
    );
}

fn shape_point(owner: Patch, uv: vec2f) -> ShapePoint {
    return point_in_window(window_of(owner.index), uv);
}

fn control_point(index: u32) -> vec3f {
    return control_row(vec2u(turn(vec2f(vec2u(index % form.size.x, index / form.size.x)))))[0];
}

// The true surface at texture coordinates `uv`.
fn patchwave_vertex_over(uv: vec2f, copy: u32) -> PatchwaveVertex {
    let at = turn(saturate(uv) * patches_each_way());
    let corner = min(floor(at), turn(patches_each_way()) - 1.0);
    let window = vec2u(vec2i(corner));
    let owner = find_patch(copy * form.patches + window.y * form.patches_across + window.x);
    return place_point(point_in_window(window, at - corner), owner, at - corner);
}
