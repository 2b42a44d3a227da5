// Takes the user's points, heights and transforms into the pool.

// use world/pool.wgsl: pool_words
// use world/roster.wgsl: MIRRORS, shape
// use world/update/buffer.wgsl: given_item
// use world/update/job.wgsl: job, put_floats, put_words, take_job

@compute @workgroup_size(64)
fn take_points(@builtin(global_invocation_id) id: vec3u) {
    let index = take_job(id);
    put_floats(index, vec4f(given_item(index, 0u), 0.0));
}

fn given_heights(indices: vec4u) -> vec4f {
    let first = vec2f(given_item(indices.x, 0u).x, given_item(indices.y, 0u).x);
    return vec4f(first, given_item(indices.z, 0u).x, given_item(indices.w, 0u).x);
}

// A map lies in rows, four heights to an item.
@compute @workgroup_size(64)
fn take_map(@builtin(global_invocation_id) id: vec3u) {
    let item = take_job(id);
    put_floats(item, given_heights(min(4u * item + vec4u(0u, 1u, 2u, 3u), vec4u(shape.size.x * shape.size.y - 1u))));
}

// In a spline grid each item gets four heights in a line along u, which runs down the user's columns.
@compute @workgroup_size(64)
fn take_heights(@builtin(global_invocation_id) id: vec3u) {
    let item = take_job(id);
    let rows = min(item % shape.size.y + vec4u(0u, 1u, 2u, 3u), vec4u(shape.size.y - 1u));
    put_floats(item, given_heights(rows * shape.size.x + item / shape.size.y));
}

// Each instance keeps its other tags.
@compute @workgroup_size(64)
fn take_transforms(@builtin(global_invocation_id) id: vec3u) {
    let copy = take_job(id);
    let transform = mat4x3f(given_item(copy, 0u), given_item(copy, 4u), given_item(copy, 8u), given_item(copy, 12u));
    let mirrors = dot(transform[0], cross(transform[1], transform[2])) < 0.0;
    let tags = pool_words(job.destination - job.results_before + 4u * copy);
    put_words(4u * copy, vec4u((tags.x & ~MIRRORS) | (u32(mirrors) * MIRRORS), tags.y, 0u, 0u));
    for (var row = 0u; row < 3u; row++) {
        put_floats(4u * copy + 1u + row, transpose(transform)[row]);
    }
}

// Copies a block that is about to change: see past.wgsl.
@compute @workgroup_size(64)
fn remember(@builtin(global_invocation_id) id: vec3u) {
    let item = take_job(id);
    put_words(item, pool_words(job.parameter + item));
}
