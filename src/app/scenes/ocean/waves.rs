//! The waves on the GPU: from the spectrum, through an FFT, to control points and the textures that shade them.

use std::f64::consts::{PI, TAU};

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Vec2, Vec3, Vec4};
use wgpu::{TextureFormat, TextureUsages};

use super::spectrum::{CASCADES, MOST_WAVES_ACROSS, SIDE, Wave, frequency};
use crate::render::{Bind, Frame, Gpu, Group, Shader, Slotted, describe_texture};
use crate::scenes::{MAX_STEPS, STEPS_PER_SECOND};

const ROWS: usize = SIDE * CASCADES.len();
const LEVELS: u32 = SIDE.ilog2() + 1;
/// The modes of a cascade, each way.
const BAND: usize = 2 * MOST_WAVES_ACROSS as usize + 1;
const MODE_ROWS: usize = BAND * CASCADES.len();
/// Foam needs to see the crests this often. The waves themselves have no memory.
pub const LONGEST_STRIDE: u32 = 12;

/// Two texels of `modes` in `evolve.wgsl`: a wave, and the one that runs against it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Mode {
    amplitudes: [f32; 2],
    direction: Vec2,
    phases: [u32; 2],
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
    modes: wgpu::TextureView,
    moments: wgpu::Buffer,
    /// The cascades, one under another: each point's shift along x and z, and its height.
    pub points: wgpu::TextureView,
    pub slopes: [wgpu::TextureView; 3],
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
        let written = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        let modes = gpu.texture("sea modes", [2 * BAND as u32, MODE_ROWS as u32], TextureFormat::Rgba32Uint, written);
        let moments = gpu.slots("sea moments", MAX_STEPS.div_ceil(LONGEST_STRIDE));
        let counter = gpu.slots("sea levels", LEVELS);
        gpu.write_slots(&counter, &(0..LEVELS).collect::<Vec<_>>());
        let means = gpu.storage::<Vec4>("sea slope means", SIDE * ROWS / 3);
        let foam = gpu.storage::<u32>("sea foam", SIDE * SIDE);
        let [means, foam] = [&means, &foam].map(Bind::Write);
        let sloping = |level| {
            let view =
                wgpu::TextureViewDescriptor { base_mip_level: level, mip_level_count: Some(1), ..Default::default() };
            let [long, middle, short] = slopes.each_ref().map(|slopes| slopes.texture().create_view(&view));
            let [long, middle, short] = [&long, &middle, &short].map(Bind::Image);
            let slot = Bind::Slot(if level == 0 { &moments } else { &counter });
            gpu.group(
                "sea slopes",
                &[Bind::Uniform(sea), Bind::Texture(&points), slot, means, long, middle, short, foam],
            )
        };
        Self {
            transforming: [[&points, &halfway], [&halfway, &points]].map(|[from, to]| {
                gpu.group(
                    "sea transform",
                    &[Bind::Texture(from), Bind::Texture(&modes), Bind::Slot(&moments), Bind::Image(to)],
                )
            }),
            sloping: (0..LEVELS).map(sloping).collect(),
            modes,
            moments,
            points,
            slopes,
        }
    }

    pub fn set(&self, gpu: &Gpu, waves: &[Wave]) {
        let mut modes = vec![Mode::zeroed(); BAND * MODE_ROWS];
        for wave in waves {
            // A B-spline is lower than its control points, the more so for short waves. This makes up for it.
            let flattening = wave
                .across
                .map(|across| PI * f64::from(across) / SIDE as f64)
                .map(|x| if x == 0.0 { 1.0 } else { x.sin() / x });
            let amplitude = wave.amplitude / (flattening[0] * flattening[1]).powi(4);
            for (side, sign) in [1, -1].into_iter().enumerate() {
                let [column, row] = wave.across.map(|across| (sign * across + BAND as i32 / 2) as usize);
                let mode = &mut modes[(wave.cascade * BAND + row) * BAND + column];
                (mode.amplitudes[side], mode.phases[side]) = (amplitude as f32, in_turns(wave.phase));
                mode.direction = (f64::from(sign) * wave.vector.normalize()).as_vec2();
                mode.turn_a_step = in_turns(frequency(wave.vector.length()) / f64::from(STEPS_PER_SECOND));
            }
        }
        let (texture, bytes_per_row) = (self.modes.texture(), Some((BAND * size_of::<Mode>()) as u32));
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
        gpu.queue.write_texture(texture.as_image_copy(), bytemuck::cast_slice(&modes), layout, texture.size());
    }

    /// Finds the waves at each of the `moments` in turn.
    pub fn advance(&self, frame: &mut Frame, moments: &[Moment]) {
        frame.context.gpu.write_slots(&self.moments, moments);
        let transform =
            |turn: u32| Shader::new("sea transform", "scenes/ocean/fft.wgsl", "transform").with("PASS", turn);
        let slopes = Shader::new("sea slopes", "scenes/ocean/slopes.wgsl", "find_slopes");
        let halve = Shader::new("sea mipmaps", "scenes/ocean/mipmaps.wgsl", "halve");
        let ([side, rows], is_shaded) = ([SIDE as u32, ROWS as u32], !frame.is_plain());
        frame.compute("waves", |pass| {
            for moment in 0..moments.len() as u32 {
                for turn in 0..4 {
                    let threads = if turn < 2 { [side / 16, MODE_ROWS as u32] } else { [rows, side / 16] };
                    pass.run_grid(&transform(turn), &[&self.transforming[turn as usize % 2].at_slot(moment)], threads);
                }
                if is_shaded {
                    pass.run_grid(&slopes, &[&self.sloping[0].at_slot(moment)], [side / 2; 2]);
                }
            }
            for level in (1..LEVELS).filter(|_| is_shaded) {
                pass.run_grid(
                    &halve,
                    &[&self.sloping[level as usize].at_slot(level)],
                    [(side >> level).div_ceil(2); 2],
                );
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
