// A displacement map's relief: a pyramid of blocks that know how high and how rough they are, like the min-max mipmap
// of Tevs and others (2008). Heights are in the shape's units once they leave the pyramid.

// use world/pool.wgsl: largest_of, pool_floats, pool_word, pool_words
// use world/roster.wgsl: FUNCTION, is_form, is_layered, shape
// use world/shapes/layers.wgsl: HAS_VECTORS, layer, layer_is, layer_table
// use world/shapes/map.wgsl: axis_turn, map_height, map_repeats, map_row

struct Block {
    // The furthest that a flat triangle can stray from the map in this block, if it is as wide as the
    // block; then half as wide, a quarter, and so on.
    coarse: vec4f,
    fine: vec2f,
    // Minus the least height, and the greatest, so that two blocks merge by `max` alone. Of vectors, the longest twice.
    range: vec2f,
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

// Level k has blocks of 2^k texels a side. The pyramid opens with five items: the first level that is kept and the
// last, and then where each level starts. Each block then takes two.
fn kept_levels() -> vec2u {
    return pool_words(shape.pyramid).xy;
}

fn level_start(level: u32) -> u32 {
    return pool_word(shape.pyramid, 2u + level);
}

// Stacked layers share a pyramid, and follow one another within each level.
fn first_block(level: u32) -> u32 {
    let count = blocks_each_way(shape.size, level);
    return level_start(level) + select(0u, layer.stacked * count.x * count.y, is_form(FUNCTION));
}

// A block's square is the block merged with the next ones across, down and both.
fn block_at(index: u32, is_square: bool) -> Block {
    let item = select(shape.pyramid + 5u, shape.squares, is_square) + 2u * index;
    let rest = pool_floats(item + 1u);
    return Block(pool_floats(item), rest.xy, rest.zw);
}

// As in a Block, for all the shape's layers.
fn whole_range() -> vec2f {
    if is_layered() {
        return pool_floats(layer_table()).xx;
    }
    return block_at(first_block(kept_levels().y), false).range;
}

// The furthest that the map moves any point.
fn map_reach() -> f32 {
    return abs(shape.displacement) * largest_of(whole_range());
}

// From its least height to its greatest.
fn map_range() -> f32 {
    return abs(shape.displacement) * dot(whole_range(), vec2f(1.0));
}

struct Relief {
    low: f32,
    high: f32,
    // As in a Block, and that block's width in cells.
    coarse: vec4f,
    fine: vec2f,
    width: f32,
}

// The columns or the rows of the blocks under four even places along a region. The outer two are just inside
// it, so that a region which only touches a block leaves it out.
fn blocks_along(low: vec2f, extent: vec2f, level: u32, axis: u32) -> vec4u {
    let size = f32(shape.size[axis]);
    let at = low[axis] + 0.5 + extent[axis] * vec4f(0.001, 0.334, 0.666, 0.999);
    let texels = vec4u(vec4i(max(at - size * floor(at / size) * f32(map_repeats()), vec4f(0.0))));
    return min(texels >> vec4u(level), vec4u(blocks_each_way(shape.size, level)[axis] - 1u));
}

// The blocks of one level that lie under a region, merged. Four each way must be enough to cover it.
fn blocks_under(low: vec2f, extent: vec2f, level: u32) -> Block {
    let count = blocks_each_way(shape.size, level);
    let columns = blocks_along(low, extent, level, 0u);
    let rows = blocks_along(low, extent, level, 1u);
    // A single row or column is read block by block. Anything wider has a square in each corner, and those may overlap.
    let is_wide = any(columns != columns.xxxx) & any(rows != rows.xxxx);
    let last = vec2u(columns.w, rows.w);
    let corners = vec4u(columns.x, rows.x, select(last, count, last == vec2u(0u)) - 1u);
    let in_level = select(rows * count.x + columns, corners.yyww * count.x + corners.xzxz, is_wide);
    let at = first_block(level) + in_level;
    let upper = merged(block_at(at.x, is_wide), block_at(at.y, is_wide));
    return merged(upper, merged(block_at(at.z, is_wide), block_at(at.w, is_wide)));
}

// A region no wider than one cell goes by the nine samples around it. The map is smooth within a cell, so only a
// region that lies across a fold needs many triangles.
struct CloseUp {
    // As in a Block.
    range: vec2f,
    // A triangle that is w cells wide strays by at most fold w + twist w².
    fold: f32,
    twist: f32,
}

// `low` and `extent` are in samples.
fn close_up(low: vec2f, extent: vec2f) -> CloseUp {
    let middle = low + 0.5 * extent;
    // A function goes on past its last samples.
    let nearest = select(round(middle), clamp(round(middle), vec2f(1.0), vec2f(shape.size) - 2.0), is_form(FUNCTION));
    let above = map_row(nearest - vec2f(0.0, 1.0));
    let here = map_row(nearest);
    let below = map_row(nearest + vec2f(0.0, 1.0));
    // Which of the four cells it touches: left, right, upper and lower.
    // A function may bend anywhere between its samples.
    let touches = vec4f(vec4(nearest > low, low + extent > nearest).xzyw | vec4(is_form(FUNCTION)));
    let cells = touches.xyxy * touches.zzww;

    let rightward = mat3x2f(above.yz - above.xy, here.yz - here.xy, below.yz - below.xy);
    let twists = abs(vec4f(rightward[1] - rightward[0], rightward[2] - rightward[1])) * cells;
    let twist = largest_of(max(twists.xy, twists.zw));
    let slopes = vec4f(rightward[1], here.y - above.y, below.y - here.y);
    // A twist changes the slopes, and the folds with them, away from the middle row and column.
    let drift = twist * (abs(middle - nearest) + 0.5 * extent).yx;
    let folds = (abs(slopes.yw - slopes.xz) + 2.0 * drift) * touches.xz * touches.yw;
    let steepest = max(abs(slopes.xz) * touches.xz, abs(slopes.yw) * touches.yw) + drift;
    let range = vec2f(-1.0, 1.0) * map_height(middle) + 0.5 * dot(steepest, extent);
    return CloseUp(range, 0.25 * (folds.x + folds.y), 0.25 * twist);
}

// For all its axes together.
fn close_up_of_vectors(low: vec2f, extent: vec2f) -> CloseUp {
    var squares = vec3f(0.0);
    for (axis_turn = 0u; axis_turn < 3u; axis_turn++) {
        let own = close_up(low, extent);
        let sizes = vec3f(largest_of(abs(own.range)), own.fold, own.twist);
        squares += sizes * sizes;
    }
    axis_turn = 0u;
    let lengths = sqrt(squares);
    return CloseUp(lengths.xx, lengths.y, lengths.z);
}

// The relief between two corners in texture coordinates.
fn relief_within(low_uv: vec2f, high_uv: vec2f) -> Relief {
    let low = low_uv * vec2f(shape.size) - 0.5;
    let extent = min(high_uv - low_uv, vec2f(1.0)) * vec2f(shape.size);
    var width = max(largest_of(extent), 1e-9);
    var block: Block;
    if width > 1.0 {
        let level = clamp(u32(max(ceil(log2(width / 3.0)), 0.0)), kept_levels().x, kept_levels().y);
        width = f32(1u << level);
        block = blocks_under(low, extent, level);
    } else {
        var near: CloseUp;
        if layer_is(HAS_VECTORS) {
            near = close_up_of_vectors(low, extent);
        } else {
            near = close_up(low, extent);
        }
        let coarse = width / vec4f(1.0, 2.0, 4.0, 8.0);
        let fine = width / vec2f(16.0, 32.0);
        block = Block((near.fold + near.twist * coarse) * coarse, (near.fold + near.twist * fine) * fine, near.range);
    }
    let ends = shape.displacement * vec2f(-1.0, 1.0) * block.range;
    let scale = abs(shape.displacement);
    return Relief(min(ends.x, ends.y), max(ends.x, ends.y), scale * block.coarse, scale * block.fine, width);
}

// The furthest that a flat triangle strays from the relief, if it is `cells` wide.
fn roughness(relief: Relief, cells: f32) -> f32 {
    // Each known width counts fully at itself, and not at all at half or twice that.
    let coarse = cells / relief.width * vec4f(1.0, 2.0, 4.0, 8.0);
    let fine = coarse.w * vec2f(2.0, 4.0);
    var gap = dot(relief.coarse, saturate(min(2.0 * coarse - 1.0, 2.0 - coarse)))
        + dot(relief.fine, saturate(min(2.0 * fine - 1.0, 2.0 - fine)));
    // Twice the width is at most four times as rough. Below a cell, the gap shrinks with the width.
    gap = select(gap, relief.coarse.x * coarse.x * coarse.x, coarse.x > 1.0);
    gap = select(gap, relief.fine.y * select(1.0, fine.y, relief.width <= 64.0), fine.y < 1.0);
    return min(gap, relief.high - relief.low);
}
