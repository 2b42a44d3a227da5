//! The waves on the GPU: from the spectrum, through an FFT, to control points and the textures that shade them.

use std::f64::consts::{PI, TAU};

use bytemuck::{Pod, Zeroable, bytes_of};
use wgpu::{BufferUsages, ShaderStages, TextureFormat, TextureUsages as Usage};

use super::spectrum::{CASCADES, MOST_WAVES_ACROSS, SIDE, Wave, frequency};
use super::state::Sea;
use crate::gpu::Bind::{Dynamic, Filtered, Floats, Image, Nothing, Sampler, Uniform, Words, Write};
use crate::gpu::{Group, Kernel, SurfaceContext, ignoring_loss};
use crate::linker::Module;

pub const ROWS: u32 = (SIDE * CASCADES.len()) as u32;
const LEVELS: u32 = SIDE.ilog2() + 1;
/// The modes of a cascade, each way.
const BAND: usize = 2 * MOST_WAVES_ACROSS as usize + 1;
const MODE_ROWS: usize = BAND * CASCADES.len();
const STEPS_A_SECOND: f64 = 60.0;
const SLOT: u32 = 256;

/// Two texels of `modes` in `evolve.wgsl`: a wave, and the one that runs against it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Mode {
    amplitudes: [f32; 2],
    direction: [f32; 2],
    phases: [u32; 2],
    turn_a_step: u32,
    padding: u32,
}

pub struct Waves {
    modes: wgpu::TextureView,
    sea: wgpu::Buffer,
    moment: wgpu::Buffer,
    /// The cascades, one under another, for two moments: each point's shift along x and z, and its height.
    pub points: wgpu::TextureView,
    /// Out of `points`, and back.
    transforming: [Group; 2],
    /// For each level of the slopes.
    sloping: Vec<Group>,
    /// What the world's kernels and the user's shaders bind.
    pub group: Group,
}

/// A whole turn is 2³², so that phases wrap by themselves and lose nothing with time.
fn in_turns(radians: f64) -> u32 {
    (radians / TAU * 2f64.powi(32)).round() as u64 as u32
}

fn texture(
    context: &SurfaceContext,
    label: &str,
    [width, height, levels]: [u32; 3],
    format: TextureFormat,
) -> wgpu::TextureView {
    let texture = context.device.create_texture(&wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: levels,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: Usage::STORAGE_BINDING | Usage::TEXTURE_BINDING | Usage::COPY_SRC | Usage::COPY_DST,
        view_formats: &[],
    });
    ignoring_loss(&context.device, || texture.create_view(&Default::default()))
}

impl Waves {
    pub fn new(context: &SurfaceContext) -> Self {
        let side = SIDE as u32;
        let [points, halfway] = ["sea points", "sea transform"]
            .map(|label| texture(context, label, [side, 2 * ROWS, 1], TextureFormat::Rgba32Float));
        let slopes = CASCADES.map(|_| texture(context, "sea slopes", [side, side, LEVELS], TextureFormat::Rgba16Float));
        let modes = texture(context, "sea modes", [2 * BAND as u32, MODE_ROWS as u32, 1], TextureFormat::Rgba32Uint);
        let [sea, moment] = [("sea", size_of::<Sea>()), ("sea moment", 16)]
            .map(|(label, size)| context.buffer(label, size as u64, BufferUsages::UNIFORM));
        let levels: Vec<_> = (0..LEVELS * SLOT / 4).map(|word| word / (SLOT / 4)).collect();
        let counter = context.filled("sea levels", &levels, BufferUsages::UNIFORM);
        let [means, foam] = [("sea slope means", 16 * side * ROWS / 3), ("sea foam", 4 * side * side)]
            .map(|(label, size)| context.storage(label, size.into(), BufferUsages::empty()));
        let sloping = |level| {
            let view =
                wgpu::TextureViewDescriptor { base_mip_level: level, mip_level_count: Some(1), ..Default::default() };
            let own =
                slopes.each_ref().map(|slopes| ignoring_loss(&context.device, || slopes.texture().create_view(&view)));
            let ([long, middle, short], counter) = (own.each_ref().map(Image), Dynamic(&counter, 16));
            let bound =
                [Uniform(sea.slice(..)), Floats(&points), counter, Write(&means), long, middle, short, Write(&foam)];
            Group { offset: Some(level * SLOT), ..context.group("sea slopes", &bound) }
        };
        let tiling = context.device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some("sea tiling"),
            address_mode_u: wgpu::AddressMode::Repeat,
            address_mode_v: wgpu::AddressMode::Repeat,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });
        let [long, middle, short] = slopes.each_ref().map(Filtered);
        let shared = [Uniform(sea.slice(..)), Floats(&points), Nothing, long, middle, short, Sampler(&tiling)];
        Self {
            transforming: [[&points, &halfway], [&halfway, &points]].map(|[from, to]| {
                context.group("sea transform", &[Floats(from), Words(&modes), Uniform(moment.slice(..)), Image(to)])
            }),
            sloping: (0..LEVELS).map(sloping).collect(),
            group: context.group_for(ShaderStages::VERTEX_FRAGMENT | ShaderStages::COMPUTE, "sea", &shared),
            modes,
            sea,
            moment,
            points,
        }
    }

    pub fn set(&self, context: &SurfaceContext, waves: &[Wave]) {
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
                mode.direction = wave.vector.map(|along| (f64::from(sign) * along / wave.wavenumber) as f32);
                mode.turn_a_step = in_turns(frequency(wave.wavenumber) / STEPS_A_SECOND);
            }
        }
        let (texture, bytes_per_row) = (self.modes.texture(), Some((BAND * size_of::<Mode>()) as u32));
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
        ignoring_loss(&context.device, || {
            context.queue.write_texture(texture.as_image_copy(), bytemuck::cast_slice(&modes), layout, texture.size());
        });
    }

    /// Until the first are found, that is all that the shaders know.
    pub fn describe(&self, context: &SurfaceContext, sea: &Sea) {
        ignoring_loss(&context.device, || context.queue.write_buffer(&self.sea, 0, bytes_of(sea)));
    }

    /// Finds the waves at a time; and their slopes and foam, if it `shades`.
    pub fn find(
        &self,
        context: &SurfaceContext,
        encoder: &mut wgpu::CommandEncoder,
        sea: &Sea,
        seconds: f64,
        shades: bool,
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites>,
    ) {
        let (steps, side) = (seconds * STEPS_A_SECOND, SIDE as u32);
        // `Moment` in `moment.wgsl`.
        let part = (steps - steps.round()) as f32;
        let moment = [steps.round() as i64 as u32, part.to_bits(), sea.choppiness.to_bits(), sea.first_row];
        context.upload(encoder, &[(&self.sea, bytes_of(sea)), (&self.moment, bytes_of(&moment))]);
        let mut pass =
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("waves"), timestamp_writes });
        let mut run = |module: Module, entry, group: &Group, [across, down]: [u32; 2]| {
            if context.select(&mut pass, &Kernel::new("sea", module.with("SEA_GROUP", 0u32), entry), &[group]) {
                pass.dispatch_workgroups(across.div_ceil(8), down.div_ceil(8), 1);
            }
        };
        for turn in 0..4u32 {
            let threads = if turn < 2 { [side / 16, MODE_ROWS as u32] } else { [ROWS, side / 16] };
            run(
                Module::of("ocean/fft.wgsl").with("PASS", turn),
                "transform",
                &self.transforming[turn as usize % 2],
                threads,
            );
        }
        for (level, group) in self.sloping.iter().enumerate().filter(|_| shades) {
            let (file, entry) =
                if level == 0 { ("ocean/slopes.wgsl", "find_slopes") } else { ("ocean/mipmaps.wgsl", "halve") };
            run(Module::of(file), entry, group, [(side >> level).div_ceil(2); 2]);
        }
    }
}
