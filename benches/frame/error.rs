//! Moving water by error against by distance, with both held to the same bound over the same frames.

use glam::camera::rh::{proj::directx::perspective, view::look_at_mat4};
use glam::{Mat4, Vec3};
use patchwave::{Detail, Partition, SplineGrid, Surface, SurfaceConfig, SurfaceContext};

use crate::run::export;
use crate::truth::{View, water_height};
use crate::{geometric_mean, table};

const BOUND: f64 = 0.5;
const SEEDS: u32 = 3;
/// A second of the water from the program's first picture on, after a third of one that fills the hold.
const STEPS: std::ops::Range<u32> = 220..300;
const UNCOUNTED: usize = 20;
/// Finding the true error is slow, so only one frame in so many is judged.
const JUDGED: usize = 6;

/// The largest Factor, to 2%, whose mesh is within `bound`.
pub fn coarsest_factor(bound: f64, range: [f64; 2], error: impl Fn(f64) -> f64) -> f64 {
    let [mut fine, mut coarse] = range;
    while coarse / fine > 1.02 {
        let middle = (fine * coarse).sqrt();
        *(if error(middle) <= bound { &mut fine } else { &mut coarse }) = middle;
    }
    fine
}

/// The water scene's surface, fed with the program's control points. `export` would forget the hold.
struct Water {
    gpu: (wgpu::Device, wgpu::Queue),
    surface: Surface,
}

impl Water {
    fn new(partition: Partition) -> Self {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
        let gpu = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
        let mut config = SurfaceConfig::default();
        config.partition = partition;
        let grid = SplineGrid::of_heights([40; 2], [0.2; 2], &[0.0; 1600]);
        let mut surface = Surface::new(&SurfaceContext::new(&gpu.0, &gpu.1), grid, config).unwrap();
        surface.set_transforms(&[Mat4::from_translation(Vec3::new(-0.1, 0.0, -0.1)).to_cols_array_2d()]).unwrap();
        Self { gpu, surface }
    }

    fn frame(&mut self, cage: &[Vec3], detail: Detail) {
        let look = look_at_mat4(View::WATER.eye.as_vec3(), View::WATER.target.as_vec3(), Vec3::Y);
        let camera = perspective(60f32.to_radians(), 1280.0 / 720.0, 0.02, 100.0) * look;
        let mut view = patchwave::View::new(camera.to_cols_array_2d(), [1280, 720]);
        view.elapsed = 1.0 / 60.0;
        // An exported cage runs along z first.
        let heights: Vec<_> = (0..1600).map(|k| cage[k % 40 * 40 + k / 40].y).collect();
        self.surface.set_heights(&heights).unwrap();
        let mut encoder = self.gpu.0.create_command_encoder(&Default::default());
        self.surface.encode(&mut encoder, &view, detail).unwrap();
        self.gpu.1.submit([encoder.finish()]);
    }

    /// The last frame's triangles, and its true error.
    fn judge(&self, cage: &[Vec3]) -> (f64, f64) {
        let mesh = self.surface.read_mesh().unwrap();
        let triangles = mesh.indices.as_chunks::<3>().0;
        let corners = triangles.iter().map(|triangle| triangle.map(|k| mesh.vertices[k as usize].position.into()));
        (triangles.len() as f64, View::WATER.worst_error(corners, |x, z| water_height(cage, x, z)))
    }

    /// The mean triangles, and the worst error.
    fn by_error(&mut self, cages: &[Vec<Vec3>]) -> (f64, f64) {
        let mut counted = Vec::new();
        for (number, cage) in cages.iter().enumerate() {
            self.frame(cage, Detail::Error(BOUND as f32));
            if number >= UNCOUNTED && (number - UNCOUNTED).is_multiple_of(JUDGED) {
                counted.push(self.judge(cage));
            }
        }
        let worst = counted.iter().map(|frame| frame.1).fold(0.0, f64::max);
        (counted.iter().map(|frame| frame.0).sum::<f64>() / counted.len() as f64, worst)
    }

    /// The mean triangles at the coarsest Factor, to 2%, that keeps every frame within the bound; and that Factor.
    fn by_distance(&mut self, cages: &[Vec<Vec3>]) -> (f64, f32) {
        let cages: Vec<_> = cages[UNCOUNTED..].iter().step_by(JUDGED).collect();
        let (mut factor, mut passed, mut at) = (10.0, Vec::new(), 0);
        while passed.len() < cages.len() {
            self.frame(cages[at], Detail::Distance(factor));
            let (triangles, error) = self.judge(cages[at]);
            assert!(factor > 0.5, "no Factor keeps the water within its bound");
            if error > BOUND {
                (factor, passed) = (factor / if error > 1.5 * BOUND { 1.08 } else { 1.02 }, Vec::new());
            } else {
                passed.push(triangles);
                at = (at + 1) % cages.len();
            }
        }
        (passed.iter().sum::<f64>() / passed.len() as f64, factor)
    }
}

pub fn run() {
    let cages = |seed| STEPS.map(|steps| export(&format!("--seed {seed} --steps {steps} --factor 100")).1).collect();
    let films: Vec<Vec<_>> = (0..SEEDS).map(cages).collect();
    table(&["partition", "seed", "by error: triangles", "true error, px", "coarsest Factor", "its triangles", "ratio"]);
    for (name, partition) in [("pow2", Partition::Pow2), ("fractional_odd", Partition::FractionalOdd)] {
        let mut ratios = Vec::new();
        for (seed, cages) in films.iter().enumerate() {
            let mut water = Water::new(partition);
            let ((ours, error), (theirs, factor)) = (water.by_error(cages), water.by_distance(cages));
            println!("| {name} | {seed} | {ours:.0} | {error:.2} | {factor:.2} | {theirs:.0} | {:.1} |", theirs / ours);
            ratios.push(theirs / ours);
        }
        println!("| {name} | geometric mean | | | | | **{:.1}** |", geometric_mean(&ratios));
    }
}
