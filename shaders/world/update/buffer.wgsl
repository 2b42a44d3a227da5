// The user's data in a buffer. For a texture, texture.wgsl replaces this file.

// use world/update/job.wgsl: job

@group(1) @binding(0) var<storage, read> given: array<f32>;

// Three floats of an item, from float `offset` on. What the item lacks is left undefined.
fn given_item(index: u32, offset: u32) -> vec3f {
    let first = job.given_start + index * job.given_stride + offset;
    let at = min(first + vec3u(0u, 1u, 2u), vec3u(arrayLength(&given) - 1u));
    return vec3f(given[at.x], given[at.y], given[at.z]);
}
