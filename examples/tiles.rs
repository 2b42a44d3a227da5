//! Two hundred kilometres of dunes, a sample every 20 cm, from a tile source of your own.
//!
//! `cargo run --release --example tiles` opens a window; add `-- --png` for a picture.

mod support;

use std::sync::{Arc, Mutex};

use glam::{DVec2, DVec3, Vec3, dvec2, vec3};
use patchwave::{Detail, SurfaceContext, Tile, TileId, TileSource, TiledField, View, World};

const SIZE: [u32; 2] = [(1 << 20) + 1; 2];
const SPACING: f64 = 0.2;
/// Each family of dunes: its height, and its waves a metre eastward and southward.
const DUNES: [(f64, DVec2); 3] = [(5.0, dvec2(0.021, 0.012)), (2.6, dvec2(0.1, -0.05)), (0.5, dvec2(0.21, 0.2))];

fn height(place: DVec2) -> f64 {
    let dune = |&(height, waves): &(f64, DVec2)| {
        let phase = place.dot(waves) + 0.8 * (0.9 * place.dot(waves.perp())).sin();
        height * (1.0 - (phase.sin().powi(2) + 0.002).sqrt())
    };
    DUNES.iter().map(dune).sum()
}

fn make(id: TileId) -> Result<Tile, String> {
    let place = |k: usize| {
        let sample = id.sample([k % Tile::SAMPLES, k / Tile::SAMPLES], SIZE);
        SPACING * (DVec2::from(sample.map(f64::from)) - f64::from(SIZE[0] / 2))
    };
    // How far the finest samples can be from this level's: by a dune's slope, and never by more than its height. With
    // real data, `Tile::of_children` works that out.
    let apart = SPACING * f64::from((1 << id.level) - 1);
    let gap: f64 = DUNES.iter().map(|(height, waves)| height * (0.7 * apart * waves.length()).min(1.0)).sum();
    let heights = (0..Tile::SAMPLES.pow(2)).map(|k| height(place(k)) as f32).collect();
    Tile::new(heights, gap as f32).map_err(|error| error.to_string())
}

/// It makes the two most needed tiles in each frame. One that reads a disk or a network would start its requests in
/// `want`, and hand over what has come in `take`; `TileLoader` does that with threads.
#[derive(Default)]
struct Dunes(Mutex<Vec<TileId>>);

impl TileSource for Dunes {
    fn want(&self, tiles: &[TileId]) {
        *self.0.lock().unwrap() = tiles.iter().take(2).copied().collect();
    }

    fn take(&self) -> Option<(TileId, Result<Tile, String>)> {
        self.0.lock().unwrap().pop().map(|id| (id, make(id)))
    }
}

const SHADER: &str = "
    const SUN = vec3f(-0.86, 0.24, -0.45);

    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) position: vec3f,
    }

    @vertex
    fn vertex_main(@location(0) position: vec3f) -> Varyings {
        return Varyings(camera.view_projection * vec4f(position, 1.0), position);
    }

    fn sky(direction: vec3f) -> vec3f {
        let glow = vec3f(1.2, 0.7, 0.3) * pow(0.5 + 0.5 * dot(direction, SUN), 10.0);
        return glow + mix(vec3f(0.05, 0.16, 0.5), vec3f(1.0, 0.72, 0.55), exp(-14.0 * max(direction.y, 0.0)));
    }

    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        let metres = distance(in.position, camera.eye);
        let normal = patchwave_land_under(in.position, 0u, 0.001 * metres).normal;
        let light = vec3f(4.2, 3.0, 2.0) * max(dot(normal, SUN), 0.0) + vec3f(0.16, 0.2, 0.42) * normal.y;
        let sand = vec3f(0.55, 0.3, 0.14) * light;
        return expose(mix(sand, sky((in.position - camera.eye) / metres), pow(saturate(metres / 195.0), 3.0)));
    }
";

fn main() -> support::Outcome {
    let stage = support::Stage::open("tiles")?;
    let source: Arc<dyn TileSource> = Arc::new(Dunes::default());
    let mut world = World::new(&SurfaceContext::new(&stage.device, &stage.queue), Default::default())?;
    let land = world.add(TiledField::new(SIZE, [SPACING as f32; 2], &source).with_sample_pixels(3.0))?;
    let camera = world.add_view();
    let pipelines = stage.pipelines(&(world.wgsl(1) + SHADER), world.bind_group_layout(), &World::BUFFER_LAYOUT[..1]);

    stage.run(|frame| {
        // The eye is the view's origin, so that floats stay small however far it goes.
        let eye = DVec3::new(90_000.0, 15.0, 70_000.0 - 4.0 * f64::from(frame.seconds));
        let view = View::new(frame.look(Vec3::ZERO, vec3(0.1, -0.2, -1.0)), frame.size).with_origin(eye.into());
        let (views, detail) = ([(camera, view)], Detail::Error(1.0));
        // Only the first frame waits for its tiles.
        while frame.seconds == 0.0
            && world.tile_statistics(land).map(|tiles| tiles.wanted + u32::from(tiles.resident == 0))? > 0
        {
            world.stream_tiles(&views, detail)?;
        }
        world.encode(&mut frame.encoder, &views, detail)?;
        let mut drawn = Ok(());
        frame.render(&pipelines, |pass| drawn = world.draw(pass, camera, 1));
        Ok(drawn?)
    })
}
