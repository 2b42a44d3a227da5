//! No kind of shape has an open edge, when vertices are joined by their exact bits.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use glam::{Mat4, Quat, Vec3, vec3};
use patchwave::{
    BezierPatches, Culling, Detail, HeightField, Ocean, Partition, Shape, SplineGrid, SubdivisionCage, SurfaceVertex,
    Tile, TileId, TileLoader, TiledField, TriangleMesh, View, Weather,
};

use super::drawn::{SIZE, camera, triangles};
use crate::render::Context;

/// A lumpy ball. Each of a cube's six faces gives it a grid of so many `cells` a side, in rows.
fn ball(cells: i32) -> Vec<[f32; 3]> {
    let point = |k: i32| {
        let (side, face) = (cells + 1, k / (cells + 1).pow(2));
        let mut on_cube = [2 * (k % side) - cells, 2 * (k / side % side) - cells, cells];
        if face >= 3 {
            on_cube = [on_cube[1], on_cube[0], -cells];
        }
        on_cube.rotate_left(face as usize % 3);
        let way = Vec3::from(on_cube.map(|x| x as f32)).normalize();
        (way * (1.0 + 0.1 * (5.0 * way.x + 3.0 * way.y * way.z).sin())).into()
    };
    (0..6 * (cells + 1).pow(2)).map(point).collect()
}

/// Its quads, each corner by the first point that lies there.
fn quads(points: &[[f32; 3]], cells: usize) -> Vec<u32> {
    let (side, mut firsts) = (cells + 1, HashMap::new());
    let joined: Vec<u32> =
        points.iter().zip(0..).map(|(point, k)| *firsts.entry(point.map(f32::to_bits)).or_insert(k)).collect();
    let corners = (0..points.len()).filter(|k| k % side < cells && k / side % side < cells);
    corners.flat_map(|k| [k, k + 1, k + side + 1, k + side].map(|corner| joined[corner])).collect()
}

fn relief([x, y]: [u32; 2]) -> f32 {
    0.03 * (0.4 * x as f32).sin() * (0.3 * y as f32).cos()
}

/// The edges that are walked more often one way than the other, less those on a sheet's border.
fn open_edges(triangles: &[[SurfaceVertex; 3]], border: [f32; 2]) -> usize {
    let mut walked = HashMap::<_, i32>::new();
    for (from, to) in triangles.iter().flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]) {
        let is_border =
            |k: usize| border.iter().any(|edge| (from.uv[k] - edge).abs() < 1e-6 && (to.uv[k] - edge).abs() < 1e-6);
        if !is_border(0) && !is_border(1) {
            let [a, b] = [from, to].map(|vertex| vertex.position.map(|x| (x + 0.0).to_bits()));
            *walked.entry([a.min(b), a.max(b)]).or_default() += a.cmp(&b) as i32;
        }
    }
    walked.values().filter(|&&count| count != 0).count()
}

pub fn run(context: &Context) -> Result<String> {
    let (net, points, dense) = (ball(3), ball(4), ball(24));
    let halved =
        |quads: Vec<u32>| -> Vec<_> { quads.chunks(4).flat_map(|own| [0, 1, 2, 0, 2, 3].map(|k| own[k])).collect() };
    let (faces, indices, many) = (quads(&points, 4), halved(quads(&points, 4)), halved(quads(&dense, 24)));
    let uvs: Vec<_> = points.iter().map(|point| [0.5 + 0.4 * point[0], 0.5 + 0.4 * point[1]]).collect();
    let map: Vec<_> = (0..129 * 129).map(|k| relief([k % 129, k / 129])).collect();
    let (cage, patches) = (SubdivisionCage::new(&points, &[4; 96], &faces), BezierPatches::new(&net));
    let load = |id: TileId| {
        let height = |k: usize| relief(id.sample([k % Tile::SAMPLES, k / Tile::SAMPLES], [513; 2]).map(|x| x / 2));
        Tile::new((0..Tile::SAMPLES.pow(2)).map(height).collect(), 0.01 * id.level as f32)
    };
    let (source, mut ocean) = (TileLoader::spawn(1, load)?, Ocean::new(&context.surfaces, Weather::default())?);
    let mut encoder = context.gpu.encoder("waves");
    ocean.advance_to(&mut encoder, 1.0)?;
    context.gpu.queue.submit([encoder.finish()]);

    let (none, sheet) = ([f32::NAN; 2], [0.0, 1.0]);
    let kinds: [(&str, Shape, [f32; 2]); _] = [
        ("a flat mesh", TriangleMesh::new(&dense, &many).into(), none),
        ("a curved mesh", TriangleMesh::new(&dense, &many).with_roundness(1.0).into(), none),
        (
            "a displaced mesh",
            TriangleMesh::new(&points, &indices).with_uvs(&uvs).with_displacement([129; 2], &map).into(),
            none,
        ),
        ("Bézier patches", patches.into(), none),
        ("displaced patches", patches.with_displacement([129; 2], &map).into(), none),
        ("a cage", cage.into(), none),
        ("a displaced cage", cage.with_uvs(&uvs, &faces).with_displacement([129; 2], &map).into(), none),
        ("a height field", HeightField::new([129; 2], [0.03; 2], &map).into(), sheet),
        ("a spline grid", SplineGrid::of_heights([24; 2], [0.1; 2], &map[..576]).into(), sheet),
        ("a tiled field", TiledField::new([513; 2], [0.01; 2], &source).into(), sheet),
        ("the ocean", (&ocean).into(), [-32_768.0, 32_768.0]),
    ];
    let mut count = 0;
    for (name, shape, border) in kinds {
        let turned = Mat4::from_rotation_translation(Quat::from_rotation_y(0.7), vec3(0.13, -0.21, 0.07));
        let rules = [
            (vec3(0.9, 0.5, 0.8), Detail::Error(0.7), None),
            (vec3(-1.0, 2.0, 2.0), Detail::Error(0.2), None),
            (vec3(1.5, 1.0, -1.5), Detail::Distance(6.0), Some(Partition::FractionalOdd)),
        ];
        // Those two have no rule but by error, and reach the horizon.
        let tried = if matches!(shape, Shape::Ocean(_) | Shape::TiledField(_)) { 1 } else { rules.len() };
        for (eye, detail, partition) in rules.into_iter().take(tried) {
            let mut view = View::new(camera(eye).to_cols_array_2d(), SIZE);
            (view.culling, view.drops_backs) = (Culling::Off, false);
            let drawn = triangles(context, (shape, turned), view, detail, partition)?;
            let open = open_edges(&drawn, border);
            ensure!(open == 0, "{name} has {open} open edges by {detail:?}");
            count += drawn.len();
        }
    }
    Ok(format!("no open edge in {} kinds of shape, and {count} triangles", kinds.len()))
}
