// Where one copy of a surface stands.

struct Placement {
    // A mirror turns triangles over. Exchanging u and v turns them back, so one draw serves all copies.
    // This comes first for the sake of an old driver: see docs/porting.md.
    mirrors: u32,
    transform: mat4x4f,
}
