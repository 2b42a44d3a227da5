// Builds a displacement map's pyramid, a level at a time, whenever the map changes. It reads each texel about twelve
// times.

// use world/roster.wgsl: shape
// use world/shapes/map.wgsl: map_sample
// use world/shapes/relief.wgsl: Block, block_at, blocks_each_way, first_block, kept_levels, merged, no_block
// use world/update/job.wgsl: job, put_floats, take_job

fn three_samples(middle: vec2f, apart: f32) -> vec3f {
    let along = vec2f(apart, 0.0);
    return vec3f(map_sample(middle - along), map_sample(middle), map_sample(middle + along));
}

// The widest gap between the map and the middle of a chord that reaches `reach` cells each way: along
// the rows, the columns and the diagonals of squares all over the block. The second number is for a
// chord that crosses the middle row's fold and the middle column's at once.
fn widest_gaps(cells: vec4u, reach: u32) -> vec2f {
    var widest = vec3f(0.0);
    var across_both = 0.0;
    for (var y = cells.y; y < cells.w; y += reach) {
        for (var x = cells.x; x < cells.z; x += reach) {
            let middle = vec2f(vec2u(x, y));
            let above = three_samples(middle - vec2f(0.0, f32(reach)), f32(reach));
            let here = three_samples(middle, f32(reach));
            let below = three_samples(middle + vec2f(0.0, f32(reach)), f32(reach));
            let rows = vec3f(0.5, -1.0, 0.5) * mat3x3f(above, here, below);
            let columns = 0.5 * (above + below) - here;
            let diagonals = 0.5 * (above + below.zyx) - here.y;
            widest = max(widest, max(abs(rows), max(abs(columns), abs(diagonals))));
            across_both = max(across_both, abs(rows.y + columns.y));
        }
    }
    return vec2f(max(widest.x, max(widest.y, widest.z)), across_both);
}

// Adds the roughness for triangles twice as wide. What lies between their samples, the finer ones know.
fn widened(block: Block, gap: f32) -> Block {
    let finer = block.coarse.x;
    let widest = max(gap + 0.5 * finer, finer);
    return Block(vec4f(widest, block.coarse.xyz), vec2f(block.coarse.w, block.fine.x), block.range);
}

// The first of the `items` that block `at` covers, and the one after its last.
fn span_of(at: vec2u, each: u32, items: vec2u) -> vec4u {
    let is_last = at + 1u == blocks_each_way(shape.size, job.parameter);
    return vec4u(at * each, select((at + 1u) * each, items, is_last));
}

fn block_of_thread(number: u32) -> vec2u {
    let across = blocks_each_way(shape.size, job.parameter).x;
    return vec2u(number % across, number / across);
}

fn put_block(number: u32, block: Block) {
    put_floats(2u * number, block.coarse);
    put_floats(2u * number + 1u, vec4f(block.fine, block.range));
}

@compute @workgroup_size(64)
fn measure_cells(@builtin(global_invocation_id) id: vec3u) {
    let number = take_job(id);
    let at = block_of_thread(number);
    let cells = span_of(at, 1u << job.parameter, shape.size);
    var range = no_block().range;
    // The block's own texels, and those around that blend into them.
    for (var y = cells.y; y <= cells.w + 1u; y++) {
        for (var x = cells.x; x <= cells.z + 1u; x++) {
            range = max(range, vec2f(-1.0, 1.0) * map_sample(vec2f(vec2u(x, y)) - 1.0));
        }
    }
    // The map folds along the sides of its cells. Across a fold, the gap shrinks only as the chord does.
    let gaps = widest_gaps(cells, 1u);
    let fold = max(gaps.x, gaps.y);
    var block = Block(vec4f(gaps.x, fold / vec3f(2.0, 4.0, 8.0)), fold / vec2f(16.0, 32.0), range);
    for (var reach = 2u; reach < (1u << job.parameter); reach *= 2u) {
        block = widened(block, widest_gaps(cells, reach).x);
    }
    put_block(number, block);
}

@compute @workgroup_size(64)
fn measure_blocks(@builtin(global_invocation_id) id: vec3u) {
    let number = take_job(id);
    let at = block_of_thread(number);
    let below = blocks_each_way(shape.size, job.parameter - 1u);
    let children = span_of(at, 2u, below);
    var block = no_block();
    for (var y = children.y; y < children.w; y++) {
        for (var x = children.x; x < children.z; x++) {
            block = merged(block, block_at(first_block(job.parameter - 1u) + y * below.x + x, false));
        }
    }
    let cells = span_of(at, 1u << job.parameter, shape.size);
    let gap = widest_gaps(cells, 1u << (job.parameter - 1u)).x;
    put_block(number, widened(block, gap));
}

@compute @workgroup_size(64)
fn merge_squares(@builtin(global_invocation_id) id: vec3u) {
    let index = take_job(id);
    var level = kept_levels().x;
    while level < kept_levels().y && index >= first_block(level + 1u) {
        level++;
    }
    let first = first_block(level);
    let count = blocks_each_way(shape.size, level);
    let at = vec2u((index - first) % count.x, (index - first) / count.x);
    // The map repeats.
    let next = (at + 1u) % count;
    let corners = first + vec4u(at.yy, next.yy) * count.x + vec4u(at.x, next.x, at.x, next.x);
    let upper = merged(block_at(corners.x, false), block_at(corners.y, false));
    put_block(index, merged(upper, merged(block_at(corners.z, false), block_at(corners.w, false))));
}
