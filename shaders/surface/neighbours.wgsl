// The patches around one in a grid.

// use surface/form.wgsl: form

// The previous patch, the one in the previous row, the next patch and the one in the next row. At the
// grid's rim a patch is its own neighbour.
fn neighbours_of(index: u32) -> vec4u {
    let count = vec2u(form.patches_across, form.patches / form.patches_across);
    let at = vec2u(index % count.x, index / count.x);
    let beside = index + vec4u(0u, 0u, 1u, count.x) - vec4u(1u, count.x, 0u, 0u);
    return select(vec4u(index), beside, vec4(at > vec2u(0u), at + 1u < count));
}
