// How a cage's patches are joined. On a border one of them speaks for all, so all get the same bits.

// use surface/quad_steps.wgsl: side_under
// use surface/subdivision/records.wgsl: FIRST_CORNERS, FIRST_SIDES, SPLIT, patch_record

struct Spot {
    index: u32,
    uv: vec2f,
    // Whether the patch that asked has a normal or texture coordinates of its own here.
    is_split: bool,
}

// The same point of an edge, from `side` to the side that is `named`.
fn across_edge(uv: vec2f, side: u32, named: u32) -> Spot {
    let along = select(uv.y, uv.x, side % 2u == 1u);
    let t = select(along, 1.0 - along, named % 2u == 1u);
    let fixed = f32(named / 4u % 2u);
    return Spot(named % SPLIT / 8u, select(vec2f(fixed, t), vec2f(t, fixed), named / 2u % 2u == 1u), named >= SPLIT);
}

fn speaker_for(index: u32, uv: vec2f) -> Spot {
    let side = side_under(uv, uv);
    if side == 4u {
        return Spot(index, uv, false);
    }
    let is_corner = all(uv == round(uv));
    let names = patch_record(index, select(FIRST_SIDES, FIRST_CORNERS, is_corner));
    let named = names[select(side, u32(i32(uv.x + 2.0 * uv.y)), is_corner)];
    if is_corner {
        return Spot(named % SPLIT / 4u, vec2f(vec2i(vec2u(named, named / 2u) % 2u)), named >= SPLIT);
    }
    return across_edge(uv, side, named);
}
