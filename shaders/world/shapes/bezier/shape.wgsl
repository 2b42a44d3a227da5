// The vertices of bicubic Bézier patches: curved, and then displaced along the normal. They meet to the bit, whichever
// way each one runs.

// use maths/box.wgsl: Box
// use maths/unit.wgsl: near_unit, unit_or
// use world/pool.wgsl: pool_floats, pool_words
// use world/roster.wgsl: FUNCTION, Patch, is_displaced, is_form, is_layered, shape
// use world/shapes/bezier/bicubic.wgsl: BezierPoint, bezier_point, displaced_tangents, normal_of, patch_box, rates_of
// use world/shapes/layers.wgsl: layer_of_face
// use world/shapes/map.wgsl: displacement_at, displacement_slope
// use world/shapes/offset.wgsl: lifted_at
// use world/shapes/point.wgsl: BasePoint, ShapePoint, bilinear_weights
// use world/shapes/quads.wgsl: Spot, across_edge, named_corner, shared_curve_point, side_under

// Each patch has 16, at 4j + i with i along u.
fn net_point(index: u32) -> vec3f {
    return pool_floats(shape.points + index).xyz;
}

fn patch_edge(index: u32, side: u32) -> mat4x3f {
    let k = 16u * index + vec4u(0u, 0u, 3u, 12u)[side] + select(4u, 1u, side % 2u == 1u) * vec4u(0u, 1u, 2u, 3u);
    return mat4x3f(net_point(k.x), net_point(k.y), net_point(k.z), net_point(k.w));
}

// On the border, a position comes from the edge alone. `within` is bezier_point's.
fn sealed(index: u32, uv: vec2f, within: vec3f) -> vec3f {
    let side = side_under(uv, uv);
    if side < 4u {
        return shared_curve_point(patch_edge(index, side), select(uv.y, uv.x, side % 2u == 1u));
    }
    return within;
}

fn patch_position(index: u32, uv: vec2f) -> vec3f {
    return sealed(index, uv, bezier_point(index, uv).position);
}

// A patch's joints are three items, with names as in quads.wgsl. For each side: the first and the last side along its
// edge. Then the first corner at each of its corners' places.
fn joined_sides(index: u32, side: u32) -> vec2u {
    return vec2u(pool_words(shape.faces + 3u * index)[side], pool_words(shape.faces + 3u * index + 1u)[side]);
}

// Stands for both sides of an edge that has collapsed to a point.
const COLLAPSED = 0xffffffffu;

// Where the curvature of a side's edge is kept: with its first side.
fn edge_of(index: u32, side: u32) -> u32 {
    let first = joined_sides(index, side).x;
    return select(first / 2u, 4u * index + side, first == COLLAPSED);
}

// Each patch lays the map by its own (u, v) and has its own normal. This is the spot whose height and normal
// displace a point for all of them.
fn canonical_spot(index: u32, uv: vec2f) -> Spot {
    let side = side_under(uv, uv);
    if side == 4u {
        return Spot(index, uv, false);
    }
    let first = joined_sides(index, side).x;
    if first == COLLAPSED || all(uv == round(uv)) {
        return named_corner(pool_words(shape.faces + 3u * index + 2u)[u32(dot(round(uv), vec2f(1.0, 2.0)))]);
    }
    return across_edge(uv, side, first);
}

// A map's first row lies at v = 0, so its top is toward −v.
fn bezier_base(index: u32, uv: vec2f, point: BezierPoint) -> BasePoint {
    var base = BasePoint(point.position, normal_of(point), uv, select(vec4f(near_unit(point.du), -1.0), uv.xyxy, is_form(FUNCTION)), 0u);
    if is_layered() {
        base.layer = layer_of_face(index, index);
    }
    return base;
}

fn bezier_surface(owner: Patch, uv: vec2f) -> ShapePoint {
    // On a border the canonical spot says how far the point is lifted, and a second turn gives all the rest.
    var spot = Spot(owner.index, uv, false);
    if is_displaced() {
        spot = canonical_spot(owner.index, uv);
    }
    var base: BezierPoint;
    var slope: vec2f;
    var height: f32;
    var lift: vec3f;
    var drawn: BasePoint;
    var is_canonical = true;
    loop {
        base = bezier_point(spot.index, spot.uv);
        if is_layered() && is_canonical {
            drawn = bezier_base(spot.index, spot.uv, base);
        } else if is_displaced() && !is_layered() {
            slope = displacement_slope(spot.uv);
            height = displacement_at(spot.uv);
            lift = select(lift, normal_of(base) * height, is_canonical);
        }
        if !is_displaced() || !is_canonical || (spot.index == owner.index && all(spot.uv == uv)) {
            break;
        }
        spot = Spot(owner.index, uv, false);
        is_canonical = false;
    }

    let corners = 16u * owner.index + vec4u(0u, 3u, 12u, 15u);
    let normal = normal_of(base);
    let tangents = mat2x3f(unit_or(base.du, vec3f(0.0)), unit_or(base.dv, vec3f(0.0)));
    let position = sealed(owner.index, uv, base.position);
    var point = ShapePoint(position, normal, normal, tangents, uv, corners, bilinear_weights(uv));
    if is_displaced() {
        var tilted = displaced_tangents(base, height, slope);
        if is_layered() {
            drawn.position = position;
            let lifted = lifted_at(drawn, bezier_base(owner.index, uv, base), rates_of(base, mat2x2f(1.0, 0.0, 0.0, 1.0)));
            lift = lifted.offset;
            tilted = lifted.tangents;
        }
        point.position += lift;
        point.along_uv = mat2x3f(unit_or(tilted[0], vec3f(0.0)), unit_or(tilted[1], vec3f(0.0)));
        point.normal = unit_or(cross(point.along_uv[0], point.along_uv[1]), normal);
    }
    return point;
}

fn bezier_bounds(index: u32) -> Box {
    return patch_box(index);
}
