// How Bézier patches are joined. Each patch lays the map by its own (u, v) and has its own normal, so
// on a border one of them speaks for all.

// use surface/form.wgsl: GROUP
// use surface/quad_steps.wgsl: side_under

// A side is named by 8 × patch + 2 × side, plus one if it runs against its edge. A corner is named by
// 4 × patch + 2 × v + u.
struct Joints {
    // For each side: its own name, and those of the first and the last side along its edge.
    own: vec4u,
    first: vec4u,
    last: vec4u,
    // The first corner at each of its corners' places.
    corners: vec4u,
}
@group(GROUP) @binding(6) var<storage, read> joints: array<Joints>;

// Stands for the first and the last side of an edge that has collapsed to a point.
const COLLAPSED = 0xffffffffu;

struct Spot {
    index: u32,
    uv: vec2f,
}

// The same point of an edge, from one of its sides to the side that is `named`.
fn across_edge(spot: Spot, side: u32, named: u32) -> Spot {
    let along = select(spot.uv.y, spot.uv.x, side % 2u == 1u);
    let t = select(along, 1.0 - along, (joints[spot.index].own[side] ^ named) % 2u == 1u);
    let fixed = f32(named / 4u % 2u);
    return Spot(named / 8u, select(vec2f(fixed, t), vec2f(t, fixed), named / 2u % 2u == 1u));
}

// The spot whose height and normal displace this one.
fn speaker_for(spot: Spot) -> Spot {
    let side = side_under(spot.uv, spot.uv);
    if side == 4u {
        return spot;
    }
    let first = joints[spot.index].first[side];
    if first == COLLAPSED || all(spot.uv == round(spot.uv)) {
        let corner = joints[spot.index].corners[u32(dot(round(spot.uv), vec2f(1.0, 2.0)))];
        return Spot(corner / 4u, vec2f(vec2u(corner, corner / 2u) % 2u));
    }
    return across_edge(spot, side, first);
}

// Where the gauges of a side's edge are: with its first side.
fn edge_of(index: u32, side: u32) -> u32 {
    let first = joints[index].first[side];
    return select(first / 2u, 4u * index + side, first == COLLAPSED);
}
