// How far a point of a surface has come in this frame. A scene's own shape does not know.

fn motion_at(index: u32, uv: vec2f) -> vec3f {
    return vec3f(0.0);
}
