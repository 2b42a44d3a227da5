// The size of the water's grid.

@group(1) @binding(0) var<uniform> water_side: vec4u;

// Metres between neighbouring points.
const EDGE = 0.2;
