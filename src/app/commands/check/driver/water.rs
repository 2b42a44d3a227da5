//! The same water frame on the OpenGL driver's own tessellation stage.

use std::rc::Rc;
use std::time::Instant;

use glow::HasContext;

use super::opengl;

const SOURCE: &str = include_str!("water.glsl");

pub const STAGES: [(u32, &str); 4] = [
    (glow::VERTEX_SHADER, "VERTEX"),
    (glow::TESS_CONTROL_SHADER, "CONTROL"),
    (glow::TESS_EVALUATION_SHADER, "EVALUATE"),
    (glow::FRAGMENT_SHADER, "FRAGMENT"),
];

/// Colour and depth, of 1280 × 720.
pub fn bind_targets(gl: &glow::Context) {
    // SAFETY: plain OpenGL calls on the current context.
    unsafe {
        gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
        for (attachment, format) in
            [(glow::COLOR_ATTACHMENT0, glow::RGBA8), (glow::DEPTH_ATTACHMENT, glow::DEPTH_COMPONENT32F)]
        {
            let target = gl.create_renderbuffer().ok();
            gl.bind_renderbuffer(glow::RENDERBUFFER, target);
            gl.renderbuffer_storage(glow::RENDERBUFFER, format, 1280, 720);
            gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, attachment, glow::RENDERBUFFER, target);
        }
        gl.viewport(0, 0, 1280, 720);
        gl.enable(glow::DEPTH_TEST);
    }
}

struct Peer {
    gl: Rc<glow::Context>,
    wave: glow::Program,
    surface: glow::Program,
    points: [Option<glow::Buffer>; 3],
    grid: i32,
    batch: i32,
}

/// Draws frames for about so many milliseconds, and returns the median.
pub type Turn = Box<dyn FnMut(f64) -> Result<f64, String>>;

/// The driver's name; and the textbook peer and the tuned one, each at its best batch size. `cage` is the water's square
/// grid of points.
pub fn peers(adapter: &str, cage: &[glam::Vec3], factor: f32, partition: &str) -> Result<(String, [Turn; 2]), String> {
    let gl = Rc::new(opengl::open(adapter)?);
    // SAFETY: a plain OpenGL call on the current context.
    let renderer = unsafe { gl.get_parameter_string(glow::RENDERER) };
    let (grid, points) = (cage.len().isqrt(), cage.iter().map(|point| point.extend(1.0)).collect::<Vec<_>>());

    // Mesa's software tessellator slows with the vertices in one draw, and can hang past 65,535.
    let finest = ((64.0 / (1.4 * factor)).ceil() as u32).next_power_of_two().min(64);
    let largest_batch = if renderer.contains("llvmpipe") { 60_000 / (finest + 1).pow(2) } else { u32::MAX };
    let batches = [2, 8, 32, 128, 512, 1 << 20]
        .into_iter()
        .filter(|&batch| batch <= largest_batch as i32 || largest_batch == u32::MAX);

    let peer = |tuned: bool| -> Result<Turn, String> {
        let defines = format!(
            "#define GRID {grid}\n#define FACTOR {factor:?}\n#define TUNED {}\n#define POW2 {}\n",
            u8::from(tuned),
            u8::from(partition == "pow2")
        );
        let (mut peer, mut best) =
            (Peer::new(&gl, &defines, grid as i32, bytemuck::cast_slice(&points))?, (f64::MAX, 1));
        for batch in batches.clone() {
            peer.batch = batch;
            best = std::cmp::min_by(best, (peer.turn(200.0)?, batch), |a, b| a.0.total_cmp(&b.0));
        }
        peer.batch = best.1;
        Ok(Box::new(move |milliseconds| peer.turn(milliseconds)))
    };
    Ok((renderer, [peer(false)?, peer(true)?]))
}

impl Peer {
    fn new(gl: &Rc<glow::Context>, defines: &str, grid: i32, points: &[u8]) -> Result<Self, String> {
        let stage = |kind, name| (kind, format!("{defines}#define {name}\n{SOURCE}"));
        let surface = STAGES.map(|(kind, name)| stage(kind, name));
        bind_targets(gl);
        // SAFETY: plain OpenGL calls on the current context.
        let points = unsafe {
            [(); 3].map(|()| {
                let buffer = gl.create_buffer().ok();
                gl.bind_buffer(glow::SHADER_STORAGE_BUFFER, buffer);
                gl.buffer_data_u8_slice(glow::SHADER_STORAGE_BUFFER, points, glow::DYNAMIC_COPY);
                buffer
            })
        };
        let wave = opengl::program(gl, &[stage(glow::COMPUTE_SHADER, "WAVE")], &[])?;
        let mut peer =
            Self { gl: Rc::clone(gl), wave, surface: opengl::program(gl, &surface, &[])?, points, grid, batch: 2 };
        peer.frame()?;
        Ok(peer)
    }

    fn turn(&mut self, milliseconds: f64) -> Result<f64, String> {
        let mut frames = Vec::new();
        while frames.iter().sum::<f64>() < milliseconds {
            frames.push(self.frame()?);
        }
        frames.sort_by(f64::total_cmp);
        Ok(frames[frames.len() / 2])
    }

    fn frame(&mut self) -> Result<f64, String> {
        let (gl, patches) = (&self.gl, (self.grid - 3).pow(2));
        let started = Instant::now();
        // SAFETY: plain OpenGL calls on the current context.
        unsafe {
            // Every frame takes the same step, so the water never calms down.
            for (binding, buffer) in (0..).zip(self.points) {
                gl.bind_buffer_base(glow::SHADER_STORAGE_BUFFER, binding, buffer);
            }
            gl.use_program(Some(self.wave));
            gl.dispatch_compute((self.grid as u32).div_ceil(8), (self.grid as u32).div_ceil(8), 1);
            gl.memory_barrier(glow::SHADER_STORAGE_BARRIER_BIT);
            gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
            gl.use_program(Some(self.surface));
            for first in (0..patches).step_by(self.batch as usize) {
                gl.draw_arrays(glow::PATCHES, first, self.batch.min(patches - first));
            }
            gl.finish();
            match gl.get_error() {
                glow::NO_ERROR => Ok(started.elapsed().as_secs_f64() * 1e3),
                error => Err(format!("OpenGL error {error:#x}")),
            }
        }
    }
}
