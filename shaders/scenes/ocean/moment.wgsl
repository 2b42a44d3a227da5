// One evaluation of the waves.

struct Moment {
    step: u32,
    // Since the last one.
    seconds: f32,
    choppiness: f32,
}

@group(1) @binding(2) var<uniform> moment: Moment;
