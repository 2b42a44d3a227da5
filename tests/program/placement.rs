//! Models of any size, anywhere.

use std::path::Path;

use glam::{DVec2, DVec3};
use serde_json::Value;

use crate::run::json;
use crate::{difference, folder};

const UTM: DVec3 = DVec3::new(500_000.0, 400.0, 5_200_000.0);
const QUADS: usize = 12 * 6;

/// A torus about 3 across, as quads.
fn torus() -> (Vec<DVec3>, Vec<[usize; 4]>) {
    let point = |k: usize| {
        let [round, tube] = [(k % 12) as f64 / 12.0, (k / 12) as f64 / 6.0]
            .map(|turn| DVec2::from_angle(turn * std::f64::consts::TAU + 0.1));
        (round * (1.0 + 0.4 * tube.x)).extend(0.4 * tube.y)
    };
    let quad = |k: usize| [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[i, j]| (k % 12 + i) % 12 + (k / 12 + j) % 6 * 12);
    ((0..QUADS).map(point).collect(), (0..QUADS).map(quad).collect())
}

fn obj(place: impl Fn(DVec3) -> DVec3) -> String {
    let (points, quads) = torus();
    let points = points.into_iter().map(place).map(|DVec3 { x, y, z }| format!("v {x} {y} {z}\n"));
    let faces =
        quads.iter().map(|quad| format!("f {}\n", quad.map(|k| (k as isize - QUADS as isize).to_string()).join(" ")));
    points.chain(["s 1\n".to_owned()]).chain(faces).collect()
}

fn usd(size: f64, middle: DVec3, metadata: &str) -> String {
    let (points, quads) = torus();
    let points: Vec<_> = points.iter().map(|&point| (size * point).as_vec3().into()).collect::<Vec<(f32, f32, f32)>>();
    format!(
        r#"#usda 1.0
        ({metadata})
        def Mesh "a" {{
            int[] faceVertexCounts = {:?}
            int[] faceVertexIndices = {:?}
            point3f[] points = {points:?}
            double3 xformOp:translate = {:?}
            uniform token[] xformOpOrder = ["xformOp:translate"]
        }}"#,
        [4; QUADS],
        quads.as_flattened(),
        <(f64, f64, f64)>::from(middle),
    )
}

fn patch(place: impl Fn(DVec3) -> DVec3) -> String {
    let point = |k: u32| place(DVec3::new((k % 4).into(), f64::from(k * k % 5) / 5.0, (k / 4).into()));
    (0..16).map(point).fold("1\n3 3\n".to_owned(), |text, DVec3 { x, y, z }| text + &format!("{x} {y} {z}\n"))
}

/// Each triangle of an OBJ, in double precision.
fn triangles(path: &Path) -> Vec<[DVec3; 3]> {
    let text = std::fs::read_to_string(path).unwrap();
    let fields = |tag| text.lines().filter_map(move |line| line.strip_prefix(tag)).map(|rest| rest.split(' '));
    let points: Vec<_> = fields("v ")
        .map(|words| DVec3::from_slice(&words.map(|word| word.parse().unwrap()).collect::<Vec<_>>()))
        .collect();
    let corner = |word: &str| points[word.split('/').next().unwrap().parse::<usize>().unwrap() - 1];
    fields("f ").map(|words| words.map(corner).collect::<Vec<_>>().try_into().unwrap()).collect()
}

fn exported(name: &str, text: &str, options: &str) -> Vec<[DVec3; 3]> {
    let folder = folder();
    std::fs::write(folder.path().join(name), text).unwrap();
    json(folder.path(), &format!("export {name} --set up=y --detail uniform --level 2 --out out.obj {options}"));
    triangles(&folder.path().join("out.obj"))
}

/// The same triangles, in any order.
fn assert_same(found: &[[DVec3; 3]], expected: &[[DVec3; 3]], slack: f64, case: &str) {
    assert_eq!(found.len(), expected.len(), "{case}");
    for triangle in expected {
        let is_it =
            |other: &[DVec3; 3]| triangle.iter().all(|corner| other.iter().any(|own| own.distance(*corner) < slack));
        assert!(found.iter().any(is_it), "{case}: there is no {triangle:?}");
    }
}

#[test]
fn wherever_a_model_lies_and_however_large_it_is_its_export_is_the_same() {
    type Writer = fn(f64, DVec3) -> String;
    let kinds: [(&str, &str, Writer); 4] = [
        ("a.obj", "", |size, middle| obj(|point| middle + size * point)),
        ("a.obj", "--set surface=catmull_clark", |size, middle| obj(|point| middle + size * point)),
        ("a.bpt", "", |size, middle| patch(|point| middle + size * point)),
        ("a.usda", "", |size, middle| usd(size, middle, "")),
    ];
    let mut random = fastrand::Rng::with_seed(24);
    for (name, options, write) in kinds {
        let expected = exported(name, &write(1.0, DVec3::ZERO), options);
        for decades in [0.0, 1.5, 3.0, 5.0, 7.0] {
            let size = 10f64.powf(10.0 * random.f64() - 5.5);
            let middle = size * 10f64.powf(decades) * DVec3::from([(); 3].map(|()| 2.0 * random.f64() - 1.0));
            let mut found = exported(name, &write(size, middle), options);
            found.as_flattened_mut().iter_mut().for_each(|corner| *corner = (*corner - middle) / size);
            assert_same(&found, &expected, 1e-5, &format!("{name} {options}, {size} at {middle}"));
        }
    }
}

#[test]
fn a_long_road_keeps_its_borders_and_its_area() {
    let row =
        |k: u32| [0.0, 2.0].map(|side| UTM + DVec3::new(side, 0.0, 0.2 * f64::from(k) + f64::from(k / 25) * 30_000.0));
    let points: String = (0..50).flat_map(row).map(|DVec3 { x, y, z }| format!("v {x} {y} {z}\n")).collect();
    let faces: String =
        (0..49).map(|k| format!("f {} {} {} {}\n", 2 * k + 1, 2 * k + 3, 2 * k + 4, 2 * k + 2)).collect();
    let road = exported("a.obj", &(points + &faces), "--set surface=flat --level 1");
    let area: f64 = road.iter().map(|[a, b, c]| 0.5 * (b - a).cross(c - a).y).sum();
    let shortest = road.iter().flat_map(|[a, b, c]| [a - b, b - c, c - a]).map(DVec3::length).fold(9.0, f64::min);
    assert!(
        road.len() == 98 && (area - 2.0 * 30_009.8).abs() < 0.01 && (shortest - 0.2).abs() < 2e-3,
        "{area}, {shortest}"
    );
}

#[test]
fn each_of_two_parts_that_lie_far_apart_is_precise() {
    let both = obj(|point| point) + &obj(|point| UTM + point);
    let alone = exported("a.obj", &obj(|point| point), "");
    let expected: Vec<_> =
        [DVec3::ZERO, UTM].iter().flat_map(|middle| alone.iter().map(move |own| own.map(|at| middle + at))).collect();
    assert_same(&exported("a.obj", &both, ""), &expected, 1e-5, "two tori");
}

#[test]
fn a_tiny_model_and_a_surveyed_one_look_like_any_other() {
    let folder = folder();
    let picture = |text: &str, options: &str| {
        std::fs::write(folder.path().join("a.obj"), text).unwrap();
        json(folder.path(), &format!("render a.obj --size 96x64 --detail error --out a.png {options}"));
        image::open(folder.path().join("a.png")).unwrap().into_rgb8()
    };
    let camera = |middle: DVec3| {
        let (DVec3 { x, y, z }, eye) = (middle, middle + DVec3::new(1.1, 1.3, 3.2));
        format!("--look plain --eye {},{},{} --target {x},{y},{z}", eye.x, eye.y, eye.z)
    };
    let (plain, surveyed) = (obj(|point| point), obj(|point| UTM + point));
    let near = picture(&plain, &camera(DVec3::ZERO));
    assert!(near.iter().filter(|&&value| value > 0).count() > 3000);
    for (text, middle) in [
        (&surveyed, UTM),
        (&surveyed, DVec3::ZERO),
        (&(plain.clone() + &surveyed), UTM),
        (&(plain.clone() + &surveyed), DVec3::ZERO),
    ] {
        assert!(difference(&picture(text, &camera(middle)), &near) < 0.2, "from {middle}");
    }
    for look in ["--look plain", ""] {
        let change = difference(&picture(&obj(|point| 1e-5 * point), look), &picture(&plain, look));
        assert!(change < 0.5, "{look}: {change}");
    }
}

#[test]
fn a_glb_is_in_metres_and_in_its_place() {
    let folder = folder();
    let ends = |arguments: &str| {
        json(folder.path(), &format!("export {arguments} --out a.glb"));
        let bytes = std::fs::read(folder.path().join("a.glb")).unwrap();
        let document: Value = serde_json::Deserializer::from_slice(&bytes[20..]).into_iter().next().unwrap().unwrap();
        let vector = |list: &Value| DVec3::from([0, 1, 2].map(|k| list[k].as_f64().unwrap_or(0.0)));
        ["min", "max"].map(|end| vector(&document["accessors"][0][end]) + vector(&document["nodes"][0]["translation"]))
    };
    let place =
        |size, middle, metadata| std::fs::write(folder.path().join("a.usda"), usd(size, middle, metadata)).unwrap();
    place(1.0, DVec3::ZERO, "metersPerUnit = 1");
    let expected = ends("a.usda --detail uniform").map(|end| end + UTM);
    for metadata in ["metersPerUnit = 0.01", ""] {
        place(100.0, 100.0 * UTM, metadata);
        let found = ends("a.usda --detail uniform");
        assert!((0..2).all(|end| found[end].distance(expected[end]) < 1e-5), "{found:?}, not {expected:?}");
    }
    // Its heights are 400 to 1400 feet, and its 64 cells 30 m wide.
    let map = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/maps/metres_xy_feet_z.tif");
    let [low, high] = ends(&format!("{map} --detail uniform --level 64"));
    assert!((high.x - low.x - 1920.0).abs() < 0.1 && (high.y - 426.72).abs() < 0.01, "{low} to {high}");
    assert!((ends(&format!("{map} --set print_size=100"))[1].x - 0.1).abs() < 1e-6);
}

#[test]
fn a_cage_is_written_with_its_faces_uvs_and_creases_and_reads_back_the_same() {
    let folder = folder();
    let (points, quads) = torus();
    let points: String =
        points.iter().map(|point| UTM + point).map(|DVec3 { x, y, z }| format!("v {x} {y} {z}\n")).collect();
    let uvs: String =
        (0..4 * QUADS).map(|k| format!("vt {} {}\n", (k % 16) as f32 / 16.0, (k / 16) as f32 / 32.0)).collect();
    let corner =
        |(k, point): (usize, &usize)| format!("{} {}/{}", if k % 4 == 0 { "\nf" } else { "" }, point + 1, k + 1);
    let faces: String = quads.as_flattened().iter().enumerate().map(corner).collect();
    let tags = "\nt crease 2/1/0 0 1 2.5\nt corner 1/1/0 30 4\nt hole 1/0/0 7\n";
    std::fs::write(folder.path().join("a.obj"), [&points, &uvs, &faces, tags].concat()).unwrap();
    image::GrayImage::from_fn(8, 8, |x, y| [(x * y) as u8].into()).save(folder.path().join("map.png")).unwrap();
    let options = "--set displacement=map.png --detail uniform --level 4";
    json(folder.path(), &format!("export a.obj {options} --out first.obj --cage b.obj"));
    json(folder.path(), &format!("export b.obj {options} --out second.obj"));
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("first.obj") == read("second.obj") && read("b.obj").starts_with(&points));
}
