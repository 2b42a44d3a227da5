//! The waves on the GPU: from the spectrum, through an FFT, to control points and the textures that shade them.

use std::f64::consts::{PI, TAU};

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Vec2, Vec3, Vec4};
use wgpu::{TextureFormat, TextureUsages};

use super::spectrum::{CASCADES, SIDE, Wave, frequency};
use crate::render::{Bind, Frame, Gpu, Group, Shader, describe_texture};
use crate::scenes::{MAX_STEPS, STEPS_PER_SECOND};

const ROWS: usize = SIDE * CASCADES.len();
const LEVELS: u32 = SIDE.ilog2() + 1;
/// Four points at a time, so four passes each way.
const PASSES: u32 = SIDE.ilog2();
/// Foam needs to see the crests this often. The waves themselves have no memory.
pub const LONGEST_STRIDE: u32 = 12;

/// `Mode` in `evolve.wgsl`: a wave, and the one that runs against it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Mode {
    amplitudes: [f32; 2],
    phases: [u32; 2],
    direction: Vec2,
    turn_a_step: u32,
    padding: u32,
}

/// `Moment` in `moment.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Moment {
    pub step: u32,
    pub seconds: f32,
    pub choppiness: f32,
    pub padding: f32,
}

pub struct Waves {
    modes: wgpu::Buffer,
    moments: wgpu::Buffer,
    /// The cascades, one under another: each point's shift along x and z, and its height.
    pub points: wgpu::TextureView,
    pub slopes: [wgpu::TextureView; 3],
    evolving: Group,
    /// Out of `points`, and back.
    transforming: [Group; 2],
    /// For each level of `slopes`.
    sloping: Vec<Group>,
}

/// A whole turn is 2³², so that phases wrap by themselves and lose nothing with time.
fn in_turns(radians: f64) -> u32 {
    (radians / TAU * 2f64.powi(32)).round() as u64 as u32
}

impl Waves {
    /// `sea` is the scene's uniform.
    pub fn new(gpu: &Gpu, sea: &wgpu::Buffer) -> Self {
        let usage = TextureUsages::STORAGE_BINDING | TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC;
        let [points, halfway] = ["sea points", "sea transform"]
            .map(|label| gpu.texture(label, [SIDE as u32, ROWS as u32], TextureFormat::Rgba32Float, usage));
        let slopes = describe_texture("sea slopes", [SIDE as u32; 2], TextureFormat::Rgba16Float, usage);
        let slopes =
            CASCADES.map(|_| gpu.view_of(&wgpu::TextureDescriptor { mip_level_count: LEVELS, ..slopes.clone() }));
        let (modes, moments) = (
            gpu.storage::<Mode>("sea modes", SIDE * ROWS),
            gpu.slots("sea moments", MAX_STEPS.div_ceil(LONGEST_STRIDE)),
        );
        let counter = gpu.slots("sea passes", LEVELS);
        gpu.write_slots(&counter, &(0..LEVELS).collect::<Vec<_>>());
        let pyramid = gpu.storage::<Vec4>("sea slopes and foam", 4 * SIDE * ROWS / 3);
        let sloping = |level| {
            let view =
                wgpu::TextureViewDescriptor { base_mip_level: level, mip_level_count: Some(1), ..Default::default() };
            let [long, middle, short] = slopes.each_ref().map(|slopes| slopes.texture().create_view(&view));
            let [long, middle, short] = [&long, &middle, &short].map(Bind::Image);
            let slot = Bind::Slot(if level == 0 { &moments } else { &counter });
            gpu.group(
                "sea slopes",
                &[Bind::Uniform(sea), Bind::Texture(&points), slot, Bind::Write(&pyramid), long, middle, short],
            )
        };
        Self {
            evolving: gpu.group("sea spectrum", &[Bind::Slot(&moments), Bind::Read(&modes), Bind::Image(&points)]),
            transforming: [[&points, &halfway], [&halfway, &points]].map(|[from, to]| {
                gpu.group("sea transform", &[Bind::Slot(&counter), Bind::Texture(from), Bind::Image(to)])
            }),
            sloping: (0..LEVELS).map(sloping).collect(),
            modes,
            moments,
            points,
            slopes,
        }
    }

    pub fn set(&self, gpu: &Gpu, waves: &[Wave]) {
        let mut modes = vec![Mode::zeroed(); SIDE * ROWS];
        for wave in waves {
            // A B-spline is lower than its control points, the more so for short waves. This makes up for it.
            let flattening = wave
                .across
                .map(|across| PI * f64::from(across) / SIDE as f64)
                .map(|x| if x == 0.0 { 1.0 } else { x.sin() / x });
            let amplitude = wave.amplitude / (flattening[0] * flattening[1]).powi(4);
            for (side, sign) in [1, -1].into_iter().enumerate() {
                let [column, row] = wave.across.map(|across| (sign * across).rem_euclid(SIDE as i32) as usize);
                let mode = &mut modes[(wave.cascade * SIDE + row) * SIDE + column];
                (mode.amplitudes[side], mode.phases[side]) = (amplitude as f32, in_turns(wave.phase));
                mode.direction = (f64::from(sign) * wave.vector.normalize()).as_vec2();
                mode.turn_a_step = in_turns(frequency(wave.vector.length()) / f64::from(STEPS_PER_SECOND));
            }
        }
        gpu.queue.write_buffer(&self.modes, 0, bytemuck::cast_slice(&modes));
    }

    /// Finds the waves at each of the `moments` in turn.
    pub fn advance(&self, frame: &mut Frame, moments: &[Moment]) {
        frame.context.gpu.write_slots(&self.moments, moments);
        let evolve = Shader::new("sea spectrum", "scenes/ocean/evolve.wgsl", "evolve");
        let transform = Shader::new("sea transform", "scenes/ocean/fft.wgsl", "transform");
        let slopes = Shader::new("sea slopes", "scenes/ocean/slopes.wgsl", "find_slopes");
        let halve = Shader::new("sea mipmaps", "scenes/ocean/mipmaps.wgsl", "halve");
        let ([side, rows], is_shaded) = ([SIDE as u32, ROWS as u32], !frame.is_plain());
        frame.compute("waves", |pass| {
            for moment in 0..moments.len() as u32 {
                pass.run_grid(&evolve, &[&self.evolving.at_slot(moment)], [side, rows]);
                for turn in 0..PASSES {
                    pass.run_grid(&transform, &[&self.transforming[turn as usize % 2].at_slot(turn)], [side / 4, rows]);
                }
                if is_shaded {
                    pass.run_grid(&slopes, &[&self.sloping[0].at_slot(moment)], [side; 2]);
                }
            }
            for level in (1..LEVELS).filter(|_| is_shaded) {
                pass.run_grid(&halve, &[&self.sloping[level as usize].at_slot(level)], [side >> level; 2]);
            }
        });
    }

    /// Each cascade's control points, in rows.
    pub fn read_points(&self, gpu: &Gpu) -> anyhow::Result<Vec<Vec3>> {
        let placed = |(index, shift): (usize, Vec4)| {
            let ((width, turn), at) = (CASCADES[index / (SIDE * SIDE)], [index % SIDE, index / SIDE % SIDE]);
            let rest =
                DVec2::from_angle(turn).rotate(DVec2::from(at.map(|k| k as f64)) * width / SIDE as f64).as_vec2();
            Vec3::new(rest.x + shift.x, shift.z, rest.y + shift.y)
        };
        Ok(gpu.read_texture(&self.points)?.into_iter().enumerate().map(placed).collect())
    }
}
