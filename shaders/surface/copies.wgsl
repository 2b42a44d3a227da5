// A surface with one copy. With more, many_copies.wgsl replaces this file.

// use surface/form.wgsl: GROUP
// use surface/placement.wgsl: Placement

@group(GROUP) @binding(1) var<uniform> only_placement: Placement;

fn copy_of(number: u32) -> u32 {
    return 0u;
}

fn placement_of(copy: u32) -> Placement {
    return only_placement;
}
