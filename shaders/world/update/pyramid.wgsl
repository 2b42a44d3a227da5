// Builds a displacement map's pyramid, a level at a time, whenever the map changes. It reads each texel about five times.

// use world/pool.wgsl: largest_of
// use world/roster.wgsl: FUNCTION, is_form, is_layered, shape
// use world/shapes/layers.wgsl: HAS_VECTORS, enter_layer, layer_is, layer_texel
// use world/shapes/map.wgsl: axis_turn, map_sample, on_map
// use world/shapes/relief.wgsl: Block, block_at, blocks_each_way, first_block, kept_levels, level_start, merged
// use world/shapes/relief.wgsl: no_block
// use world/update/job.wgsl: job, keep_most, put_floats, take_job

// Minus the least height that this thread has read, and the greatest.
var<private> heights_seen: vec2f = vec2f(-3e38);

fn three_samples(middle: vec2f, apart: f32) -> vec3f {
    let along = vec2f(0.0, apart);
    let found = vec3f(map_sample(middle - along), map_sample(middle), map_sample(middle + along));
    heights_seen = max(heights_seen, vec2f(max(-found.x, max(-found.y, -found.z)), max(found.x, max(found.y, found.z))));
    return found;
}

// The widest gap between the map and the middle of a chord that reaches `reach` cells each way: along
// the rows, the columns and the diagonals of squares all over the block. The second number is for a
// chord that crosses the middle row's fold and the middle column's at once.
fn axis_gaps(cells: vec4u, reach: u32) -> vec2f {
    let stride = f32(reach);
    var middles = vec4f(vec4u(cells.xy, cells.xy + (cells.zw - cells.xy - 1u) / reach * reach));
    if is_form(FUNCTION) {
        middles = clamp(middles, vec4f(stride), max(vec4f(shape.size.xyxy) - 1.0 - stride, vec4f(stride)));
    }
    var widest = vec3f(0.0);
    var across_both = 0.0;
    for (var y = middles.y; y <= middles.w; y += stride) {
        // Three columns slide along, so each is read once.
        var square: mat3x3f;
        for (var x = middles.x - stride; x <= middles.z + stride; x += stride) {
            square = mat3x3f(square[1], square[2], three_samples(vec2f(x, y), stride));
            let columns = vec3f(0.5, -1.0, 0.5) * square;
            let rows = 0.5 * (square[0] + square[2]) - square[1];
            let diagonals = 0.5 * (square[0] + square[2].zyx) - square[1].y;
            if x > middles.x {
                widest = max(widest, max(abs(rows), max(abs(columns), abs(diagonals))));
                across_both = max(across_both, abs(rows.y + columns.y));
            }
        }
    }
    return vec2f(max(widest.x, max(widest.y, widest.z)), across_both);
}

fn widest_gaps(cells: vec4u, reach: u32) -> vec2f {
    if !layer_is(HAS_VECTORS) {
        return axis_gaps(cells, reach);
    }
    var squares = vec2f(0.0);
    for (axis_turn = 0u; axis_turn < 3u; axis_turn++) {
        let own = axis_gaps(cells, reach);
        squares += own * own;
    }
    return sqrt(squares);
}

// Adds the roughness for triangles twice as wide. What lies between their samples, the finer ones know.
fn widened(block: Block, gap: f32) -> Block {
    let finer = block.coarse.x;
    let widest = max(gap + 0.5 * finer, finer);
    return Block(vec4f(widest, block.coarse.xyz), vec2f(block.coarse.w, block.fine.x), block.range);
}

// The first of the `items` that block `at` covers, and the one after its last.
fn span_of(at: vec2u, each: u32, items: vec2u) -> vec4u {
    let is_last = at + 1u == blocks_each_way(shape.size, job_level());
    return vec4u(at * each, select((at + 1u) * each, items, is_last));
}

// The job's parameter is the level, and from bit 8 on the layer.
fn job_level() -> u32 {
    return job.parameter % 256u;
}

// This enters its layer.
fn block_of_thread(number: u32, level: u32) -> vec2u {
    let count = blocks_each_way(shape.size, level);
    if is_layered() {
        enter_layer(job.parameter / 256u + number / (count.x * count.y));
    }
    return vec2u(number % count.x, number / count.x % count.y);
}

fn put_block(number: u32, block: Block) {
    put_floats(2u * number, block.coarse);
    put_floats(2u * number + 1u, vec4f(block.fine, block.range));
}

@compute @workgroup_size(64)
fn measure_cells(@builtin(global_invocation_id) id: vec3u) {
    let number = take_job(id);
    let at = block_of_thread(number, job_level());
    let cells = span_of(at, 1u << job_level(), shape.size);
    // The map folds along the sides of its cells. Across a fold, the gap shrinks only as the chord does.
    let gaps = widest_gaps(cells, 1u);
    // The block's own texels, and those around that blend into them.
    var range = select(heights_seen, vec2f(0.0), layer_is(HAS_VECTORS));
    for (var y = cells.y; y <= cells.w + 1u && layer_is(HAS_VECTORS); y++) {
        for (var x = cells.x; x <= cells.z + 1u; x++) {
            let texel = on_map(vec2f(vec2u(x, y)) - 1.0);
            range = max(range, vec2f(length(layer_texel(texel.y * shape.size.x + texel.x))));
        }
    }
    let fold = max(gaps.x, gaps.y);
    var block = Block(vec4f(gaps.x, fold / vec3f(2.0, 4.0, 8.0)), fold / vec2f(16.0, 32.0), range);
    for (var reach = 2u; reach < (1u << job_level()); reach *= 2u) {
        block = widened(block, widest_gaps(cells, reach).x);
    }
    put_block(number, block);
}

@compute @workgroup_size(64)
fn measure_blocks(@builtin(global_invocation_id) id: vec3u) {
    let number = take_job(id);
    let at = block_of_thread(number, job_level());
    let below = blocks_each_way(shape.size, job_level() - 1u);
    let children = span_of(at, 2u, below);
    var block = no_block();
    for (var y = children.y; y < children.w; y++) {
        for (var x = children.x; x < children.z; x++) {
            block = merged(block, block_at(first_block(job_level() - 1u) + y * below.x + x, false));
        }
    }
    let cells = span_of(at, 1u << job_level(), shape.size);
    let gap = widest_gaps(cells, 1u << (job_level() - 1u)).x;
    put_block(number, widened(block, gap));
}

@compute @workgroup_size(64)
fn merge_squares(@builtin(global_invocation_id) id: vec3u) {
    let index = take_job(id);
    var level = kept_levels().x;
    while level < kept_levels().y && index >= level_start(level + 1u) {
        level++;
    }
    let at = block_of_thread(index - level_start(level), level);
    let first = first_block(level);
    let count = blocks_each_way(shape.size, level);
    // The map repeats.
    let next = (at + 1u) % count;
    let corners = first + vec4u(at.yy, next.yy) * count.x + vec4u(at.x, next.x, at.x, next.x);
    let upper = merged(block_at(corners.x, false), block_at(corners.y, false));
    put_block(index, merged(upper, merged(block_at(corners.z, false), block_at(corners.w, false))));
}

// One thread for each layer.
@compute @workgroup_size(64)
fn measure_reach(@builtin(global_invocation_id) id: vec3u) {
    enter_layer(take_job(id));
    let top = block_at(first_block(kept_levels().y), false);
    // A function may peak between its samples.
    keep_most(0u, bitcast<u32>(largest_of(abs(top.range)) * select(1.0, 1.25, is_form(FUNCTION))));
}
