//! The OpenGL driver's own tessellator, which wgpu cannot reach. The benchmark and the tests use it too.
#![allow(unsafe_code, reason = "calls into OpenGL")]

pub mod opengl;
pub mod water;
