// The lab's one patch: flat, with factors set by hand, or curved by 4 × 4 control points.

// use render/frame.wgsl: frame
// use render/rules.wgsl: BY_ERROR, RULE, UNIFORM, factor_for
// use render/vertex.wgsl: Vertex
// use maths/bases.wgsl: BasisWeights, SurfacePoint, cubic_bezier_weights, cubic_bspline_weights, evaluate_patch
// use maths/bases.wgsl: linear_weights, quadratic_bspline_weights, surface_normal
// use maths/detail.wgsl: quad_factors_by_distance
// use maths/error.wgsl: lens_pixels, screen_lens, segments_for_error
// use tessellator/factors.wgsl: PatchFactors, dropped_patch, uniform_factors

// replaces render/shape.wgsl

const SHOW_PATTERN = 0u;
const SHOW_SURFACE = 1u;

struct Lab {
    points: array<vec3f, 16>,
    edge: vec4f,
    inside: vec4f,
    show: u32,
    basis: u32,
    is_tri: u32,
}
@group(1) @binding(0) var<uniform> lab: Lab;

fn lab_weights(t: f32) -> BasisWeights {
    switch lab.basis {
        case 0u: { return quadratic_bspline_weights(t); }
        case 1u: { return cubic_bspline_weights(t); }
        case 2u: { return cubic_bezier_weights(t); }
        default: { return linear_weights(t); }
    }
}

fn lab_point(uv: vec2f) -> SurfacePoint {
    return evaluate_patch(lab.points, lab_weights(uv.x), lab_weights(uv.y));
}

fn surface_vertex(index: u32, uv: vec2f) -> Vertex {
    if lab.show == SHOW_SURFACE {
        let point = lab_point(uv);
        return Vertex(point.position, surface_normal(point), uv);
    }
    let place = select(uv, vec2f(uv.x + 0.5 * uv.y, 0.067 + 0.866 * uv.y), lab.is_tri != 0u);
    return Vertex(vec3f(2.0 * place - 1.0, 0.0), vec3f(0.0, 0.0, 1.0), uv);
}

// One patch can afford to sample its second derivatives, which serves every basis alike.
fn segments_needed() -> vec2f {
    const STEP = 0.125;
    var bend = vec3f(0.0);
    for (var k = 0u; k < 64u; k++) {
        let uv = vec2f(vec2u(k % 8u, k / 8u)) * STEP;
        let here = lab_point(uv);
        let along_u = lab_point(uv + vec2f(STEP, 0.0));
        let along_v = lab_point(uv + vec2f(0.0, STEP));
        let reach = (abs(here.du) + abs(here.dv)) * STEP;
        let lens = screen_lens(frame.detail, here.position - reach, here.position + reach);
        let changes = vec3f(
            lens_pixels(lens, along_u.du - here.du),
            lens_pixels(lens, along_u.dv - here.dv),
            lens_pixels(lens, along_v.dv - here.dv),
        );
        bend = max(bend, changes / STEP);
    }
    return segments_for_error(bend, frame.error);
}

fn surface_factors(index: u32) -> PatchFactors {
    if lab.show == SHOW_PATTERN {
        return PatchFactors(lab.edge, lab.inside.xy);
    }
    if lab.show != SHOW_SURFACE {
        return dropped_patch();
    }
    if RULE == UNIFORM {
        return uniform_factors(frame.level);
    }
    if RULE == BY_ERROR {
        let segments = segments_needed();
        let along = vec2f(factor_for(segments.x), factor_for(segments.y));
        return PatchFactors(along.yxyx, along);
    }
    return quad_factors_by_distance(
        array(lab.points[5], lab.points[6], lab.points[9], lab.points[10]),
        frame.detail.eye,
        frame.factor,
    );
}
