// Moves a dispatch's results into the pool.

// use world/pool.wgsl: pool_texel, thread_number
// use world/update/job.wgsl: find_job, listed_jobs, results

@group(0) @binding(4) var written_pool: texture_storage_2d<rgba32uint, write>;

@compute @workgroup_size(64)
fn scatter(@builtin(global_invocation_id) id: vec3u) {
    let number = min(thread_number(id), listed_jobs.results - 1u);
    let found = find_job(number, true);
    textureStore(written_pool, pool_texel(found.destination + number - found.first_result), results[number]);
}

@compute @workgroup_size(64)
fn clear_results(@builtin(global_invocation_id) id: vec3u) {
    results[min(thread_number(id), listed_jobs.results - 1u)] = vec4u(0u);
}
