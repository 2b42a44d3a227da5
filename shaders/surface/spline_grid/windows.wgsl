// A patch is a 4 × 4 window of the grid, and draws only the window's middle cell.

// use surface/form.wgsl: form

// The window's first control point.
fn window_of(index: u32) -> vec2u {
    // Floats divide faster than integers. Aiming a little low leaves at most one row to make up.
    let low = u32(i32(0.99999 * f32(i32(index)) / f32(i32(form.patches_across))));
    let row = low + u32(index - low * form.patches_across >= form.patches_across);
    return vec2u(index - row * form.patches_across, row);
}
