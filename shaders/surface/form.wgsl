// A surface's sizes and settings. Each kind of surface reads only some of them.

// The bind group that the user gave the surface.
const GROUP = 0u;

const DISPLACED = false;

struct Form {
    // This comes first for the sake of an old driver: see docs/porting.md.
    morphs: u32,
    // Columns and rows of samples or control points, and the distance between them along x and z.
    size: vec2u,
    spacing: vec2f,
    // The patches of one copy, and how many of them make a row.
    patches: u32,
    patches_across: u32,
    roundness: f32,
    displacement: f32,
    // The tessellator's number for the first piece.
    first_piece: u32,
    // Where a mesh's points and edges start in its table.
    first_point: u32,
    first_edge: u32,
    // Where a cage's leaves start in its records.
    first_leaf: u32,
}
@group(GROUP) @binding(0) var<uniform> form: Form;
