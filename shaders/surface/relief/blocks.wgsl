// A displacement map's relief: a pyramid of blocks that know how high and how rough they are.

struct Block {
    // The furthest that a flat triangle can stray from the map in this block, if it is as wide as the
    // block; then half as wide, a quarter, and so on.
    coarse: vec4f,
    fine: vec2f,
    // Minus the least height, and the greatest, so that two blocks merge by `max` alone.
    range: vec2f,
}

struct Pyramid {
    // Level k has blocks of 2^k texels a side. These are the first level that is kept, and the last.
    base: u32,
    top: u32,
    starts: array<u32, 18>,
    blocks: array<Block>,
}

// In the pyramid's table, five items hold what comes before the blocks. Then each block takes two, and so
// does its square: see squares.wgsl.
fn item_of_block(index: u32, is_square: bool) -> u32 {
    return 5u + 4u * index + 2u * u32(is_square);
}

// Where the texels do not divide evenly, the last block takes the rest.
fn blocks_each_way(size: vec2u, level: u32) -> vec2u {
    return max(size >> vec2u(level), vec2u(1u));
}

fn no_block() -> Block {
    return Block(vec4f(0.0), vec2f(0.0), vec2f(-3e38));
}

fn merged(a: Block, b: Block) -> Block {
    return Block(max(a.coarse, b.coarse), max(a.fine, b.fine), max(a.range, b.range));
}
