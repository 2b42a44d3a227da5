// Copies are more patches: the tessellator numbers the first copy's, then the second's, and so on.

// use surface/form.wgsl: GROUP, form
// use surface/placement.wgsl: Placement

// replaces surface/copies.wgsl

@group(GROUP) @binding(1) var<storage, read> placements: array<Placement>;

fn copy_of(number: u32) -> u32 {
    return number / form.patches;
}

fn placement_of(copy: u32) -> Placement {
    return placements[copy];
}
