// Detail by error for patches of the quadratic B-spline, given as the four rows of their 4 × 4
// control points.
//
// Most patches need very few triangles, and there a bound on curvature asks for three or four times
// too many. So this rule measures: first each edge, and then the very triangles that the
// tessellator would make. It takes two kernels:
//
//   1. Store quadratic_bspline_edge_factors for every patch.
//   2. Give each edge the larger of its two patches' stored factors, and pass those to
//      quadratic_bspline_inside_factors.

// use maths/box.wgsl: Box, box_of_row
// use maths/error.wgsl: DetailView, lens_pixels, screen_lens, segments_for_error
// use tessellator/factors.wgsl: PatchFactors
// use tessellator/partition.wgsl: FIXED_ONE, PARTITION_FRACTIONAL_EVEN, PARTITION_FRACTIONAL_ODD, fixed_factors
// use tessellator/partition.wgsl: segment_counts
// use tessellator/spacing.wgsl: diagonal_rises, just_over_one, point_on_side, stitch

// Trims a row to its middle cell: the curve for t in 0..1 lies among the four points that result.
const QUADRATIC_TRIM = mat4x4f(
    0.125, 0.75, 0.125, 0.0,
    0.0, 0.75, 0.25, 0.0,
    0.0, 0.25, 0.75, 0.0,
    0.0, 0.125, 0.75, 0.125,
);

fn blend_rows(rows: array<mat4x3f, 4>, weights: vec4f) -> mat4x3f {
    return rows[0] * weights.x + rows[1] * weights.y + rows[2] * weights.z + rows[3] * weights.w;
}

// A tight box around the patch.
fn quadratic_bspline_box(rows: array<mat4x3f, 4>) -> Box {
    let a = box_of_row(blend_rows(rows, QUADRATIC_TRIM[0]) * QUADRATIC_TRIM);
    let b = box_of_row(blend_rows(rows, QUADRATIC_TRIM[1]) * QUADRATIC_TRIM);
    let c = box_of_row(blend_rows(rows, QUADRATIC_TRIM[2]) * QUADRATIC_TRIM);
    let d = box_of_row(blend_rows(rows, QUADRATIC_TRIM[3]) * QUADRATIC_TRIM);
    return Box(min(min(a.low, b.low), min(c.low, d.low)), max(max(a.high, b.high), max(c.high, d.high)));
}

// The `bend` of the patch for segments_for_error.
fn quadratic_bspline_bend(rows: array<mat4x3f, 4>, lens: mat4x3f) -> vec3f {
    // A second derivative is constant on each half of the cell; a first is linear between three values.
    let second = array(vec4f(1.0, -2.0, 1.0, 0.0), vec4f(0.0, 1.0, -2.0, 1.0));
    let first = array(vec4f(-0.5, 0.0, 0.5, 0.0), vec4f(0.0, -1.0, 1.0, 0.0), vec4f(0.0, -0.5, 0.0, 0.5));
    var bend = vec3f(0.0);
    for (var k = 0; k < 4; k++) {
        let along_u = blend_rows(rows, QUADRATIC_TRIM[k]);
        for (var side = 0; side < 2; side++) {
            bend.x = max(bend.x, lens_pixels(lens, along_u * second[side]));
            bend.z = max(bend.z, lens_pixels(lens, blend_rows(rows, second[side]) * QUADRATIC_TRIM[k]));
        }
    }
    for (var k = 0; k < 9; k++) {
        bend.y = max(bend.y, lens_pixels(lens, blend_rows(rows, first[k / 3]) * first[k % 3]));
    }
    return bend;
}

// The B-spline's four weights with no branch, for measuring.
fn patchwave_impl_weights(t: f32) -> vec4f {
    let from_ends = vec2f(t, 1.0 - t);
    let near = max(0.5 - from_ends, vec2f(0.0));
    let outer = 0.5 * near * near;
    return vec4f(outer.x, 0.75 - from_ends * from_ends + 3.0 * outer.yx, outer.y);
}

fn quadratic_bspline_position(rows: array<mat4x3f, 4>, uv: vec2f) -> vec3f {
    return blend_rows(rows, patchwave_impl_weights(uv.y)) * patchwave_impl_weights(uv.x);
}

// Past this many segments measuring is slow and the bound is fair, so the bound is used.
const MEASURED_SEGMENTS = 8.0;

// Along an edge, triangles stay compact only when both rows of points are complete rulers. Between
// other counts they lean by several cells, so high factors are powers of two in every partition.
fn factors_from_bound(bound: vec2f, partitioning: u32) -> vec2f {
    let power = vec2u(1u) << firstLeadingBit(2u * vec2u(ceil(clamp(bound, vec2f(1.0), vec2f(64.0)))) - 1u);
    return min(vec2f(power) + f32(partitioning == PARTITION_FRACTIONAL_ODD), vec2f(64.0));
}

// The next factor worth trying.
fn finer_factor(factor: f32, partitioning: u32) -> f32 {
    let segments = f32(segment_counts(fixed_factors(vec4f(factor), partitioning), partitioning).x);
    let next = select(segments + 1.0, max(factor, 1.6) * 1.25, partitioning >= PARTITION_FRACTIONAL_EVEN);
    let is_odd = partitioning == PARTITION_FRACTIONAL_ODD;
    return select(next, factors_from_bound(vec2f(next - f32(is_odd)), partitioning).x, next > 4.0 + f32(is_odd));
}

fn place_on_side(factor: u32, segments: u32, index: u32) -> f32 {
    return f32(point_on_side(factor, segments, index)) / f32(FIXED_ONE);
}

// The pixels between the curve of four control points and its chords.
fn edge_error(curve: mat4x3f, factor: f32, lens: mat4x3f, partitioning: u32) -> f32 {
    let fixed = fixed_factors(vec4f(factor), partitioning);
    let segments = segment_counts(fixed, partitioning).x;
    var worst = 0.0;
    for (var k = 0u; k < segments; k++) {
        let t = vec2f(place_on_side(fixed.x, segments, k), place_on_side(fixed.x, segments, k + 1u));
        let start = patchwave_impl_weights(t.x);
        let end = patchwave_impl_weights(t.y);
        for (var along = 0.125; along < 1.0; along += 0.125) {
            let weights = mix(start, end, along) - patchwave_impl_weights(mix(t.x, t.y, along));
            worst = max(worst, lens_pixels(lens, curve * weights));
        }
    }
    return worst;
}

// The least factor for each edge. They leave a little of `tolerance` for the triangles beside them.
fn quadratic_bspline_edge_factors(
    rows: array<mat4x3f, 4>,
    view: DetailView,
    tolerance: f32,
    partitioning: u32,
) -> vec4f {
    let box = quadratic_bspline_box(rows);
    return patchwave_impl_measure_edges(rows, screen_lens(view, box.low, box.high), tolerance, partitioning);
}

// Given the lens, only how the patch bends matters. So `rows` may leave out any part that is flat.
fn patchwave_impl_measure_edges(rows: array<mat4x3f, 4>, lens: mat4x3f, tolerance: f32, partitioning: u32) -> vec4f {
    let bend = quadratic_bspline_bend(rows, lens);
    let bound = segments_for_error(bend, tolerance);
    let largest = max(bound.x, bound.y);
    if largest > MEASURED_SEGMENTS {
        return factors_from_bound(bound, partitioning).yxyx;
    }
    var factors = vec4f(1.0);
    for (var side = 0u; side < 4u && largest > 1.0; side++) {
        let end = QUADRATIC_TRIM[side / 2u * 3u];
        var curve = blend_rows(rows, end);
        if side % 2u == 0u {
            curve = mat4x3f(rows[0] * end, rows[1] * end, rows[2] * end, rows[3] * end);
        }
        var factor = 1.0;
        // However thin the triangles beside the edge get, the patch's twist adds to their error.
        while factor < 16.0
            && edge_error(curve, factor, lens, partitioning) + bend.y / (64.0 * factor) > 0.97 * tolerance
        {
            factor = finer_factor(factor, partitioning);
        }
        factors = select(factors, vec4f(factor), vec4u(side) == vec4u(0u, 1u, 2u, 3u));
    }
    return factors;
}

// The (u, v) corners of triangle `number` of a pattern, as the tessellator makes them: the frame
// along the four edges first, and then the inner grid. The factors are in fixed point.
fn pattern_triangle(edge: vec4u, inside: vec2u, partitioning: u32, number: u32) -> mat3x2f {
    let edge_segments = segment_counts(edge, partitioning);
    let n = segment_counts(inside.xyxy, partitioning).xy;
    if n.x == 1u {
        return mat3x2f(vec2f(f32(number)), vec2f(1.0, 0.0), vec2f(0.0, 1.0));
    }
    var rest = number;
    var side = 0u;
    while side < 4u && rest >= edge_segments[side] + n.yxyx[side] - 2u {
        rest -= edge_segments[side] + n.yxyx[side] - 2u;
        side++;
    }
    if side == 4u {
        let cell = vec2u(rest / 2u % (n.x - 2u), rest / 2u / (n.x - 2u)) + 1u;
        let low = vec2f(place_on_side(inside.x, n.x, cell.x), place_on_side(inside.y, n.y, cell.y));
        let high = vec2f(place_on_side(inside.x, n.x, cell.x + 1u), place_on_side(inside.y, n.y, cell.y + 1u));
        let rising = diagonal_rises(cell, n);
        let x = select(vec2f(high.x, low.x), vec2f(low.x, high.x), rising);
        return mat3x2f(
            vec2f(x.x, low.y),
            vec2f(x.y, high.y),
            select(vec2f(x.x, high.y), vec2f(x.y, low.y), rest % 2u == 0u),
        );
    }

    // Work out the triangle as if on the edge v = 0, then turn it onto its own side.
    let along = vec2u(inside.yxyx[side], n.yxyx[side]);
    let depth = place_on_side(inside.xyxy[side], n.xyxy[side], 1u);
    let joined = stitch(edge_segments[side], along.y, rest);
    let next = select(
        vec3u(along, joined.inner + 2u),
        vec3u(edge[side], edge_segments[side], joined.outer + 1u),
        joined.on_outer_row,
    );
    let upright = mat3x2f(
        vec2f(place_on_side(edge[side], edge_segments[side], joined.outer), 0.0) - 0.5,
        vec2f(place_on_side(next.x, next.y, next.z), select(depth, 0.0, joined.on_outer_row)) - 0.5,
        vec2f(place_on_side(along.x, along.y, joined.inner + 1u), depth) - 0.5,
    );
    let turn = vec2f(vec4f(0.0, 1.0, 0.0, -1.0)[side], vec4f(-1.0, 0.0, 1.0, 0.0)[side]);
    return mat2x2f(turn, vec2f(-turn.y, turn.x)) * upright + mat3x2f(vec2f(0.5), vec2f(0.5), vec2f(0.5));
}

// Whether every triangle of the pattern is within `allowed` pixels of the patch.
fn pattern_is_within(
    rows: array<mat4x3f, 4>,
    factors: PatchFactors,
    lens: mat4x3f,
    allowed: f32,
    partitioning: u32,
) -> bool {
    let edge = fixed_factors(factors.edge, partitioning);
    var inside = fixed_factors(factors.inside.xyxy, partitioning).xy;
    if any(edge > vec4u(FIXED_ONE)) || any(inside > vec2u(FIXED_ONE)) {
        inside = max(inside, vec2u(just_over_one(partitioning)));
    }
    let n = segment_counts(inside.xyxy, partitioning).xy;
    let triangles = dot(segment_counts(edge, partitioning), vec4u(1u)) + 2u * (n.x - 1u) * (n.y - 1u) - 2u;
    // Large triangles span several polynomial pieces, and need more samples.
    let steps = select(4.0, 6.0, min(n.x, n.y) < 4u);
    let spacing = 1.0 / steps;

    var worst = 0.0;
    for (var number = 0u; number < triangles && worst <= allowed; number++) {
        let uv = pattern_triangle(edge, inside, partitioning, number);
        let corners = mat3x3f(
            quadratic_bspline_position(rows, uv[0]),
            quadratic_bspline_position(rows, uv[1]),
            quadratic_bspline_position(rows, uv[2]),
        );
        // One loop over a lattice in the triangle, row by row. It leaves out the corners, which are exact.
        for (var at = vec2f(0.0, 1.0); at.x < steps; ) {
            let weights = vec3f(at, steps - at.x - at.y) * spacing;
            let offset = corners * weights - quadratic_bspline_position(rows, uv * weights);
            worst = max(worst, lens_pixels(lens, offset));
            let ends_row = max(at.x, 1.0) + at.y >= steps;
            at = select(at + vec2f(0.0, 1.0), vec2f(at.x + 1.0, 0.0), ends_row);
        }
    }
    return worst <= allowed;
}

// The inside factors that keep the patch within `tolerance` pixels. `least` holds its final edge
// factors, and the inside factors to start from: 1, or last frame's, faded, to stop flicker.
fn quadratic_bspline_inside_factors(
    rows: array<mat4x3f, 4>,
    least: PatchFactors,
    view: DetailView,
    tolerance: f32,
    partitioning: u32,
) -> vec2f {
    let box = quadratic_bspline_box(rows);
    return patchwave_impl_measure_inside(rows, least, screen_lens(view, box.low, box.high), tolerance, partitioning);
}

fn patchwave_impl_measure_inside(
    rows: array<mat4x3f, 4>,
    least: PatchFactors,
    lens: mat4x3f,
    tolerance: f32,
    partitioning: u32,
) -> vec2f {
    let bound = segments_for_error(quadratic_bspline_bend(rows, lens), tolerance);
    let largest = max(bound.x, bound.y);
    var inside = max(least.inside, vec2f(1.0));
    if largest > MEASURED_SEGMENTS {
        return max(inside, factors_from_bound(bound, partitioning));
    }
    // The worst point can lie between the samples.
    while largest > 1.0 && min(inside.x, inside.y) < 32.0
        && !pattern_is_within(rows, PatchFactors(least.edge, inside), lens, 0.95 * tolerance, partitioning)
    {
        // Refine the direction that is further below its bound.
        let along_v = inside.x * max(bound.y, 0.5 * largest) > inside.y * max(bound.x, 0.5 * largest);
        let finer = finer_factor(select(inside.x, inside.y, along_v), partitioning);
        inside = select(inside, vec2f(finer), vec2(!along_v, along_v));
    }
    return inside;
}
