// One evaluation of the waves.

const TURN = 6.2831853;

struct Moment {
    // The time, in whole sixtieths of a second and a part of one.
    step: u32,
    part: f32,
    choppiness: f32,
    // As the sea's.
    first_row: u32,
}

@group(0) @binding(2) var<uniform> moment: Moment;
