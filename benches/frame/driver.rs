//! The same water frame on the OpenGL driver's own tessellation stage.

use std::rc::Rc;
use std::time::Instant;

use glow::HasContext;

use crate::{median, opengl};

const SOURCE: &str = include_str!("driver.glsl");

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
    points: [glow::Buffer; 3],
    grid: i32,
    batch: i32,
}

type Turn = Box<dyn FnMut(f64) -> f64>;

/// The textbook peer and the tuned one, each at its best batch size.
pub fn peers(adapter: &str, grid: u32, factor: f32, partition: &str) -> Result<[Turn; 2], String> {
    let gl = Rc::new(opengl::open(adapter)?);
    // SAFETY: a plain OpenGL call on the current context.
    let renderer = unsafe { gl.get_parameter_string(glow::RENDERER) };
    if renderer.split(' ').next() != adapter.split(' ').next() {
        eprintln!("the driver's side runs on {renderer}; check that this is {adapter}");
    }
    let cage = crate::run::export(&format!("--grid {grid} --factor 100")).1;
    let points: Vec<_> = cage.iter().map(|point| point.extend(1.0)).collect();

    // Mesa's software tessellator slows with the vertices in one draw, and can hang past 65,535.
    let finest = ((64.0 / (1.4 * factor)).ceil() as u32).next_power_of_two().min(64);
    let largest_batch = if renderer.contains("llvmpipe") { 60_000 / (finest + 1).pow(2) } else { u32::MAX };
    let batches = [2, 8, 32, 128, 512, 1 << 20]
        .into_iter()
        .filter(|&batch| batch <= largest_batch as i32 || largest_batch == u32::MAX);

    Ok([false, true].map(|tuned| {
        let defines = format!(
            "#define GRID {grid}\n#define FACTOR {factor:?}\n#define TUNED {}\n#define POW2 {}\n",
            u8::from(tuned),
            u8::from(partition == "pow2")
        );
        let mut peer = Peer::new(&gl, &defines, grid as i32, bytemuck::cast_slice(&points));
        let timed: Vec<_> = batches
            .clone()
            .map(|batch| {
                peer.batch = batch;
                (peer.turn(200.0), batch)
            })
            .collect();
        peer.batch = timed.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(1, |best| best.1);
        Box::new(move |milliseconds| peer.turn(milliseconds)) as Turn
    }))
}

impl Peer {
    fn new(gl: &Rc<glow::Context>, defines: &str, grid: i32, points: &[u8]) -> Self {
        let stage = |kind, name| (kind, format!("{defines}#define {name}\n{SOURCE}"));
        let surface = STAGES.map(|(kind, name)| stage(kind, name));
        bind_targets(gl);
        // SAFETY: plain OpenGL calls on the current context.
        let points = unsafe {
            [(); 3].map(|()| {
                let buffer = gl.create_buffer().unwrap();
                gl.bind_buffer(glow::SHADER_STORAGE_BUFFER, Some(buffer));
                gl.buffer_data_u8_slice(glow::SHADER_STORAGE_BUFFER, points, glow::DYNAMIC_COPY);
                buffer
            })
        };
        let wave = opengl::program(gl, &[stage(glow::COMPUTE_SHADER, "WAVE")], &[]);
        let mut peer =
            Self { gl: Rc::clone(gl), wave, surface: opengl::program(gl, &surface, &[]), points, grid, batch: 2 };
        peer.frame();
        peer
    }

    /// The median frame of about `milliseconds` of them.
    fn turn(&mut self, milliseconds: f64) -> f64 {
        let mut frames = Vec::new();
        while frames.iter().sum::<f64>() < milliseconds {
            frames.push(self.frame());
        }
        median(frames)
    }

    fn frame(&mut self) -> f64 {
        let (gl, patches) = (&self.gl, (self.grid - 3).pow(2));
        let started = Instant::now();
        // SAFETY: plain OpenGL calls on the current context.
        unsafe {
            // Every frame takes the same step, so the water never calms down.
            for (binding, buffer) in (0..).zip(self.points) {
                gl.bind_buffer_base(glow::SHADER_STORAGE_BUFFER, binding, Some(buffer));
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
            assert_eq!(gl.get_error(), glow::NO_ERROR);
        }
        started.elapsed().as_secs_f64() * 1e3
    }
}
