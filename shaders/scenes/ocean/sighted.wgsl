// What `lookout.wgsl` works out once a frame.

struct Lookout {
    // The camera that detail is for. The rule cannot read `frame`, so it is copied here.
    view_projection: mat4x4f,
    eye: vec3f,
    // Metres that the mesh may stray at a depth of one metre; or Factor; or the level.
    allowance: f32,
    forward: vec3f,
    // The tangent of the angle from there to the picture's corner.
    corner: f32,
    buoy: mat4x4f,
    // How far the picture's own eye is under the water.
    depth: f32,
    culls: u32,
}

const BY_DISTANCE = 0u;
const BY_ERROR = 1u;
