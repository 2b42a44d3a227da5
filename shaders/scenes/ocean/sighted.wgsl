// What `lookout.wgsl` works out once a frame.

struct Lookout {
    buoy: mat4x4f,
    // How far the eye is under the water.
    depth: f32,
}
