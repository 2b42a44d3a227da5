// A grid of control points as a quadratic B-spline surface. Every 4 × 4 window of the grid is a
// patch, which draws only the window's middle cell. The scene supplies:
//
//   fn grid_size() -> vec2u                  control points along u and v
//   fn control_row(at: vec2u) -> mat4x3f     the point `at`, and the next three along u

fn patches_in_grid() -> vec2u {
    return grid_size() - 3u;
}

// The first control point of a patch's window. Floats divide faster than integers, and are exact here.
fn window_origin(index: u32) -> vec2u {
    let across = patches_in_grid().x;
    let row = u32(i32((f32(i32(index)) + 0.5) / f32(i32(across))));
    return vec2u(index - row * across, row);
}

fn window_rows(index: u32) -> array<mat4x3f, 4> {
    let at = window_origin(index);
    return array(
        control_row(at),
        control_row(at + vec2u(0u, 1u)),
        control_row(at + vec2u(0u, 2u)),
        control_row(at + vec2u(0u, 3u)),
    );
}

fn first_three(row: mat4x3f) -> mat3x3f {
    return mat3x3f(row[0], row[1], row[2]);
}

// Only 3 × 3 of the 16 points have weight. On a shared edge both patches pick the same nine, with
// the same weights, so they agree to the bit.
fn spline_point(origin: vec2u, uv: vec2f) -> SurfacePoint {
    let u = quadratic_bspline_span(uv.x);
    let v = quadratic_bspline_span(uv.y);
    let at = origin + vec2u(u.first, v.first);
    let a = first_three(control_row(at));
    let b = first_three(control_row(at + vec2u(0u, 1u)));
    let c = first_three(control_row(at + vec2u(0u, 2u)));
    let curve = mat3x3f(a * u.value, b * u.value, c * u.value);
    return SurfacePoint(curve * v.value, mat3x3f(a * u.slope, b * u.slope, c * u.slope) * v.value, curve * v.slope);
}

// The surface at `coordinates`, which count patches from its corner: for normals at every pixel.
fn spline_at(coordinates: vec2f) -> SurfacePoint {
    let origin = clamp(floor(coordinates), vec2f(0.0), vec2f(patches_in_grid() - 1u));
    return spline_point(vec2u(vec2i(origin)), saturate(coordinates - origin));
}

fn surface_vertex(index: u32, uv: vec2f) -> Vertex {
    let origin = window_origin(index);
    let point = spline_point(origin, uv);
    return Vertex(point.position, surface_normal(point), vec2f(vec2i(origin)) + uv);
}

// Detail by error, first half: what each patch needs on its edges.
@compute @workgroup_size(64)
fn measure_patches(@builtin(global_invocation_id) id: vec3u) {
    if id.x < patch_count.x {
        record_edge_needs(
            id.x,
            quadratic_bspline_edge_factors(window_rows(id.x), frame.detail, frame.error, frame.partitioning),
        );
    }
}

fn spline_factors(index: u32, rows: array<mat4x3f, 4>) -> PatchFactors {
    if RULE == UNIFORM {
        return uniform_factors(frame.level);
    }
    if RULE == BY_ERROR {
        let least = PatchFactors(shared_edge_needs(index, patches_in_grid()), needs[index].inside * frame.hold);
        let inside = quadratic_bspline_inside_factors(rows, least, frame.detail, frame.error, frame.partitioning);
        needs[index].inside = inside;
        return PatchFactors(least.edge, inside);
    }
    return quad_factors_by_distance(
        array(rows[1][1], rows[1][2], rows[2][1], rows[2][2]),
        frame.detail.eye,
        frame.factor,
    );
}

fn surface_factors(index: u32) -> PatchFactors {
    let rows = window_rows(index);
    if is_hidden(quadratic_bspline_box(rows)) {
        return dropped_patch();
    }
    return spline_factors(index, rows);
}

fn control_point(index: u32) -> vec3f {
    return control_row(vec2u(index % grid_size().x, index / grid_size().x))[0];
}
