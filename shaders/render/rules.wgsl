// What a scene's own surface_factors needs to follow the settings.

// use render/frame.wgsl: frame
// use maths/box.wgsl: Box
// use maths/detail.wgsl: box_outside_view
// use maths/error.wgsl: factor_for_segments

const BY_DISTANCE = 0u;
const BY_ERROR = 1u;
const UNIFORM = 2u;
// The detail rule. It is a constant, so each factor kernel holds only the rule that it runs.
const RULE = 0u;

fn is_hidden(box: Box) -> bool {
    return frame.cull != 0u && box_outside_view(frame.detail.view_projection, box.low, box.high);
}

fn factor_for(segments: f32) -> f32 {
    return factor_for_segments(segments, frame.partitioning);
}

// Pixels on screen for a unit step in the world, for a shape that may bend in any direction.
fn magnification(lens: mat4x3f) -> f32 {
    return max(length(lens[0]), length(lens[1]));
}
