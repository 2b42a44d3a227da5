//! Tiled fields: within the bound once their tiles are in, and closed however those come.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use glam::{DMat4, DVec2, DVec3, dvec2, dvec3};
use patchwave::{Error, Partition, Tile, TileId, TileLoader, TileSource, TileStatistics, TiledField};

use super::*;

pub const SPACING: f64 = 2.0;
const SCREEN: [u32; 2] = [480, 270];

/// Every sample, and every tile that follows from them.
pub struct Land {
    pub size: [u32; 2],
    pub heights: Vec<f32>,
    tiles: HashMap<TileId, Tile>,
}

impl Land {
    /// Hills, with rough ground in patches, a cliff and a few needles.
    pub fn new(size: [u32; 2], seed: u64, is_empty: impl Fn(u32, u32) -> bool) -> Arc<Self> {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut height = |k: u32| {
            let [x, y] = [k % size[0], k / size[0]].map(|k| k as f32);
            let hills =
                60.0 * (0.011 * x + 2.0 * (0.007 * y).sin()).sin().abs() + 6.0 * (0.07 * x).sin() * (0.05 * y).cos();
            let rough = 1.5 * random.f32() * ((0.013 * x).sin() * (0.017 * y).sin()).max(0.0);
            let sudden = 12.0 * f32::from(x + 0.3 * y > 700.0) + 25.0 * f32::from(random.u32(..50_000) == 0);
            if is_empty(k % size[0], k / size[0]) { f32::NAN } else { hills + rough + sudden }
        };
        let mut land = Self { size, heights: (0..size[0] * size[1]).map(&mut height).collect(), tiles: HashMap::new() };
        land.build(TileId::top(size));
        Arc::new(land)
    }

    fn build(&mut self, id: TileId) {
        id.children(self.size).into_iter().flatten().for_each(|child| self.build(child));
        let sample = |k: usize| id.sample([k % Tile::SAMPLES, k / Tile::SAMPLES], self.size);
        let tile = match id.level {
            0 => Tile::new(
                (0..Tile::SAMPLES.pow(2))
                    .map(sample)
                    .map(|[x, y]| self.heights[(y * self.size[0] + x) as usize])
                    .collect(),
                0.0,
            )
            .unwrap(),
            _ => Tile::of_children(id.children(self.size).map(|child| child.map(|child| &self.tiles[&child]))),
        };
        self.tiles.insert(id, Tile::from_bytes(&tile.to_bytes()).unwrap());
    }

    fn somewhere(&self, random: &mut fastrand::Rng, above: f64) -> DVec3 {
        let at = (dvec2(random.f64(), random.f64()) - 0.5)
            * SPACING
            * dvec2(self.size[0].into(), self.size[1].into())
            * 0.99;
        dvec3(at.x, bilinear(self.size, &self.heights, at) + above, at.y)
    }
}

pub fn bilinear(size: [u32; 2], heights: &[f32], place: DVec2) -> f64 {
    let cells = dvec2(size[0].into(), size[1].into()) - 1.0;
    let at = (place / SPACING + 0.5 * cells).clamp(DVec2::ZERO, cells);
    let corner = at.floor().min(cells - 1.0);
    let sample =
        |x: usize, y: usize| f64::from(heights[(corner.y as usize + y) * size[0] as usize + corner.x as usize + x]);
    let row = |y| sample(0, y) + (at.x - corner.x) * (sample(1, y) - sample(0, y));
    row(0) + (at.y - corner.y) * (row(1) - row(0))
}

pub fn loader(land: &Arc<Land>) -> Arc<dyn TileSource> {
    let land = land.clone();
    TileLoader::spawn(2, move |id| land.tiles.get(&id).cloned().ok_or("no such tile")).unwrap()
}

/// With the eye for its origin.
pub fn looking(eye: DVec3, target: DVec3) -> View {
    let turn = look_at_mat4(Vec3::ZERO, (target - eye).as_vec3(), Vec3::Y);
    View::new((perspective(1.0, 16.0 / 9.0, 0.005, 1e7) * turn).to_cols_array_2d(), SCREEN).with_origin(eye.into())
}

pub fn wait(world: &mut World, shape: ShapeId, view: (ViewId, View), detail: Detail) -> TileStatistics {
    loop {
        world.stream_tiles(&[view], detail).unwrap();
        match world.tile_statistics(shape).unwrap() {
            statistics if statistics.wanted == 0 => return statistics,
            _ => std::thread::yield_now(),
        }
    }
}

/// In pixels, over points of each triangle in view that are at most a cell apart, or a 48th of it.
pub fn worst_error(mesh: &SurfaceMesh, view: &View, truth: impl Fn(DVec2) -> f64) -> f64 {
    let (matrix, origin) = (Mat4::from_cols_array_2d(&view.view_projection).as_dmat4(), DVec3::from(view.origin));
    let on_screen = |point: DVec3| {
        let clip = matrix * point.extend(1.0);
        Some(dvec2(clip.x, clip.y) / clip.w).filter(|at| clip.w > 0.005 && at.abs().max_element() <= 1.0)
    };
    let mut worst = 0f64;
    for [a, b, c] in triangles(mesh).map(|corners| corners.map(|corner| Vec3::from(corner.position).as_dvec3())) {
        let steps =
            ((b - a).abs().max((c - a).abs()).with_y(0.0).max_element() / SPACING).clamp(4.0, 48.0).ceil() as u32;
        for (i, j) in (0..=steps).flat_map(|i| (0..=steps - i).map(move |j| (i, j))) {
            let drawn = a + (f64::from(i) * (b - a) + f64::from(j) * (c - a)) / f64::from(steps);
            let wanted = drawn.with_y(truth(dvec2(origin.x + drawn.x, origin.z + drawn.z)) - origin.y);
            if let Some((drawn, wanted)) = on_screen(drawn).zip(on_screen(wanted)) {
                worst = worst.max((0.5 * (drawn - wanted) * dvec2(SCREEN[0].into(), SCREEN[1].into())).length());
            }
        }
    }
    worst
}

#[test]
fn once_the_tiles_are_in_the_bound_holds_against_the_finest_data() {
    let mut random = fastrand::Rng::with_seed(5);
    for (size, partition) in [([1500, 701], None), ([1025, 1025], Some(Partition::FractionalOdd)), ([90, 2], None)] {
        let (land, mut world) = (Land::new(size, 1, |_, _| false), world_with(Output::Buffers));
        let mut config = world.config();
        config.partition = partition;
        world.reconfigure(config).unwrap();
        let (shape, id) =
            (world.add(TiledField::new(size, [SPACING as f32; 2], &loader(&land))).unwrap(), world.add_view());
        for (above, allowed) in [(3000.0, 1.0), (300.0, 0.5), (40.0, 1.0), (2.0, 1.0), (0.1, 2.0)] {
            let mut view = looking(land.somewhere(&mut random, above), land.somewhere(&mut random, 0.0));
            view.culling = Culling::Off;
            let tiles = wait(&mut world, shape, (id, view), Detail::Error(allowed));
            let mesh = mesh_of(&mut world, id, view, Detail::Error(allowed));
            let (error, name) =
                (worst_error(&mesh, &view, |at| bilinear(size, &land.heights, at)), format!("{size:?} from {above}"));
            assert!(error <= allowed.into() && tiles.error == 0.0, "{name}: {error} px, {tiles:?}");
            assert!(size[1] == 2 || error > 0.25 * f64::from(allowed), "{name}: only {error} px");
            assert_watertight(&name, &mesh);
        }
    }
}

/// Loses some tiles, fails others, and sends the rest late, out of order and more than once.
struct Unreliable {
    land: Arc<Land>,
    state: Mutex<(fastrand::Rng, Vec<TileId>)>,
}

impl TileSource for Unreliable {
    fn want(&self, tiles: &[TileId]) {
        let (random, on_their_way) = &mut *self.state.lock().unwrap();
        on_their_way
            .extend(tiles.iter().filter(|id| (id.level + 3 * id.at[0] + 5 * id.at[1]) % 11 != 1 && random.bool()));
    }

    fn take(&self) -> Option<(TileId, Result<Tile, String>)> {
        let (random, on_their_way) = &mut *self.state.lock().unwrap();
        let id = (!on_their_way.is_empty() && random.u32(..12) > 0)
            .then(|| on_their_way.swap_remove(random.usize(..on_their_way.len())))?;
        Some((
            id,
            if id.level < 2 && random.u32(..8) == 0 {
                Err("lost".to_owned())
            } else {
                Ok(self.land.tiles[&id].clone())
            },
        ))
    }
}

#[test]
fn no_frame_of_a_flight_has_an_open_edge_however_tiles_come_and_the_pool_keeps_its_size() {
    let (land, mut seen) = (Land::new([2049, 1400], 2, |_, _| false), [0; 4]);
    for seed in 0..3 {
        let mut random = fastrand::Rng::with_seed(seed);
        let source: Arc<dyn TileSource> =
            Arc::new(Unreliable { land: land.clone(), state: Mutex::new((random.fork(), Vec::new())) });
        let mut world = world_with(Output::Buffers);
        let field =
            TiledField::new(land.size, [SPACING as f32; 2], &source).with_pool_bytes(2 << 20).with_sample_pixels(3.0);
        let (shape, id) = (world.add(field).unwrap(), world.add_view());
        let mirror = DMat4::from_scale(dvec3(if seed == 1 { -1.0 } else { 1.0 }, 1.0, 1.0));
        world.set_transforms(shape, &[mirror.as_mat4().to_cols_array_2d()]).unwrap();
        let ([from, to], mut pool) = ([150.0, 70.0].map(|above| land.somewhere(&mut random, above)), None);
        for frame in 0..24 {
            let mut view = looking(from.lerp(to, f64::from(frame) / 24.0), to - 60.0 * DVec3::Y);
            view.culling = Culling::Off;
            let mut config = world.config();
            config.budget = if frame % 8 == 7 { 3000 } else { 1 << 22 };
            world.reconfigure(config).unwrap();
            encode(&mut world, &[(id, view)], Detail::Error(1.0));
            let (tiles, mesh) = (world.tile_statistics(shape).unwrap(), world.read_mesh(id).unwrap());
            let bytes = world.memory_bytes() - world.view_bytes();
            assert!(
                tiles.resident <= tiles.capacity && tiles.capacity == 29 && *pool.get_or_insert(bytes) == bytes,
                "{tiles:?}"
            );
            assert_eq!(tiles.resident == 0, mesh.indices.is_empty());
            (tiles.resident > 0).then(|| assert_watertight(&format!("flight {seed}, frame {frame}"), &mesh));
            if seed != 1 && frame % 8 == 6 {
                let error = worst_error(&mesh, &view, |at| bilinear(land.size, &land.heights, at));
                assert!(error <= tiles.error.max(1.0).into(), "{error} px, {tiles:?}");
            }
            let met =
                [tiles.resident == tiles.capacity, !tiles.failed.is_empty(), tiles.error > 1.0, tiles.is_pool_full];
            (0..4).for_each(|k| seen[k] += u32::from(met[k]));
        }
    }
    assert!(!seen.contains(&0), "{seen:?}");
}

#[test]
fn a_failed_tile_is_reported_and_its_coarser_level_stays_until_it_is_tried_again() {
    let (land, is_down) = (Land::new([513, 513], 3, |_, _| false), Arc::new(Mutex::new(true)));
    let (theirs, down, broken) = (land.clone(), is_down.clone(), TileId { level: 1, at: [0, 1] });
    let source = TileLoader::spawn(1, move |id| {
        if id == broken && *down.lock().unwrap() { Err("timed out") } else { Ok(theirs.tiles[&id].clone()) }
    });
    let mut world = world_with(Output::Buffers);
    let (shape, id) = (world.add(TiledField::new(land.size, [2.0; 2], &source.unwrap())).unwrap(), world.add_view());
    let view = looking(dvec3(-300.0, 120.0, 300.0), dvec3(-250.0, 0.0, 200.0));
    let tiles = wait(&mut world, shape, (id, view), Detail::Error(1.0));
    assert!(tiles.failed == [(broken, "timed out".to_owned())] && tiles.error > 1.0, "{tiles:?}");
    let coarse = mesh_of(&mut world, id, view, Detail::Error(1.0)).indices.len();
    *is_down.lock().unwrap() = false;
    world.retry_tiles(shape).unwrap();
    assert_eq!(wait(&mut world, shape, (id, view), Detail::Error(1.0)).error, 0.0);
    assert!(coarse > 0 && mesh_of(&mut world, id, view, Detail::Error(1.0)).indices.len() > coarse);
}

#[test]
fn edits_hold_the_bound_and_outlast_their_tiles() {
    let (land, mut random, mut world) =
        (Land::new([1400, 900], 4, |_, _| false), fastrand::Rng::with_seed(8), world_with(Output::Buffers));
    let field = loader(&land);
    let shape = world.add(TiledField::new(land.size, [SPACING as f32; 2], &field).with_pool_bytes(4 << 20)).unwrap();
    let (id, mut heights, mut places) = (world.add_view(), land.heights.clone(), Vec::new());
    for turn in 0..8 {
        if turn < 5 {
            let size = [[1, 1], [3, 200], [300, 260], [40, 40], [70, 9]][turn];
            let first =
                [0, 1].map(|k| if turn == 4 { land.size[k] - size[k] } else { random.u32(..land.size[k] - size[k]) });
            let new: Vec<_> =
                (0..size[0] * size[1]).map(|k| 110.0 + 5.0 * (0.2 * (k % size[0]) as f32).sin()).collect();
            world.edit_heights(shape, first, size, &new).unwrap();
            for (k, &height) in (0..).zip(&new) {
                heights[((first[1] + k / size[0]) * land.size[0] + first[0] + k % size[0]) as usize] = height;
            }
            let [x, z] = [0, 1].map(|k| SPACING * (f64::from(first[k]) - 0.5 * f64::from(land.size[k] - 1)));
            places.push(dvec3(x, 110.0, z));
        }
        let mut view = looking(places[turn % 5] + dvec3(60.0, 90.0, 40.0), places[turn % 5] - 30.0 * DVec3::Y);
        view.culling = Culling::Off;
        assert_eq!(wait(&mut world, shape, (id, view), Detail::Error(1.5)).error, 0.0);
        let mesh = mesh_of(&mut world, id, view, Detail::Error(1.5));
        let error = worst_error(&mesh, &view, |at| bilinear(land.size, &heights, at));
        assert!(error <= 1.5, "turn {turn}: {error} px");
        assert_watertight("edited land", &mesh);
        assert_eq!(world.tile_height(shape, [places[turn % 5].x, places[turn % 5].z]), Ok(Some(110.0)), "turn {turn}");
    }
}

#[test]
fn what_has_no_land_has_next_to_no_triangles() {
    let (land, mut world) = (
        Land::new([900, 900], 6, |x, y| x.abs_diff(500).pow(2) + y.abs_diff(400).pow(2) > 250 * 250),
        world_with(Output::Buffers),
    );
    let (shape, id) = (world.add(TiledField::new(land.size, [2.0; 2], &loader(&land))).unwrap(), world.add_view());
    let view = looking(dvec3(0.0, 1500.0, 900.0), DVec3::ZERO);
    wait(&mut world, shape, (id, view), Detail::Error(1.0));
    let mesh = mesh_of(&mut world, id, view, Detail::Error(1.0));
    let from_middle = |vertex: &patchwave::SurfaceVertex| {
        (899.0 * dvec2(vertex.uv[0].into(), vertex.uv[1].into())).distance(dvec2(500.0, 400.0))
    };
    let furthest = mesh.vertices.iter().map(from_middle).fold(0.0, f64::max);
    assert!((250.0..400.0).contains(&furthest), "{furthest}");
    assert_eq!(
        [[101.0, -99.0], [-800.0, 800.0]].map(|at| world.tile_height(shape, at).unwrap().is_some()),
        [true, false]
    );
}

#[test]
fn mistakes_are_named() {
    let (land, mut world) = (Land::new([40, 40], 0, |_, _| false), world_with(Output::Buffers));
    let (source, mesh) = (loader(&land), world.add(SAMPLE.mesh()).unwrap());
    let field = TiledField::new([40, 40], [1.0; 2], &source);
    let shape = world.add(field).unwrap();
    let mistakes: [(Error, &str); 8] = [
        (world.add(TiledField::new([1, 40], [1.0; 2], &source)).unwrap_err(), "from 2 to 4,194,305"),
        (world.add(field.with_pool_bytes(9)).unwrap_err(), "2 MiB"),
        (world.edit_heights(shape, [39, 0], [2, 1], &[0.0; 2]).unwrap_err(), "within the field"),
        (world.edit_heights(shape, [0, 0], [2, 1], &[0.0, f32::NAN]).unwrap_err(), "item 1"),
        (world.set_heights(shape, &[0.0; 1600]).unwrap_err(), "edit_heights"),
        (world.tile_statistics(mesh).unwrap_err(), "not a TiledField"),
        (Tile::new(vec![0.0; 128 * 128], 0.0).unwrap_err(), "16641"),
        (Tile::new(vec![0.0; 129 * 129], -1.0).unwrap_err(), "gap"),
    ];
    mistakes.iter().for_each(|(error, words)| assert!(error.to_string().contains(words), "{error}"));
}
