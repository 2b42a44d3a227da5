//! USD, held against Pixar's own reader and against closed forms.

use std::f32::consts::{PI, SQRT_2};
use std::path::Path;

use glam::{Vec3, vec3};
use serde_json::Value;

use crate::meshes::{area, bounds, open_edges, volume};
use crate::run::{Obj, export, json};
use crate::{AWKWARD, MODELS, difference, folder, notices, refused, render};

const EIGHTHS: &str = "--steps 0 --detail uniform --level 8 --partition pow2";

/// The diffuse colour of each triangle of an exported OBJ.
fn colours(obj: &Path) -> Vec<Option<Vec3>> {
    let library = std::fs::read_to_string(obj.with_extension("mtl")).unwrap_or_default();
    let (mut colour, mut all) = (None, Vec::new());
    for line in std::fs::read_to_string(obj).unwrap().lines() {
        if let Some(name) = line.strip_prefix("usemtl ") {
            let numbers = library.split(&format!("newmtl {name}\nKd ")).nth(1).unwrap().split_whitespace().take(3);
            let own = Vec3::from_slice(&numbers.map(|x| x.parse().unwrap()).collect::<Vec<_>>());
            colour = (name != "material_0").then_some(own);
        }
        all.extend(line.starts_with("f ").then_some(colour));
    }
    all
}

#[test]
fn seeded_stages_have_the_triangles_and_colours_that_pixar_finds_at_every_time() {
    let vector = |value: &Value| serde_json::from_value::<[f32; 3]>(value.clone()).ok().map(Vec3::from);
    for seed in 0..8 {
        let file = format!("{MODELS}/pixar/{seed}.{}", if seed == 0 { "usda" } else { "usdc" });
        let truth: Value =
            serde_json::from_slice(&std::fs::read(Path::new(&file).with_extension("json")).unwrap()).unwrap();
        for (steps, expected) in truth.as_object().unwrap() {
            let (folder, expected) = (folder(), expected.as_array().unwrap());
            json(
                folder.path(),
                &format!("export {file} --steps {steps} --detail uniform --level 1 --partition pow2 --out a.obj"),
            );
            let (mesh, colours) = (Obj::read(&folder.path().join("a.obj")), colours(&folder.path().join("a.obj")));
            let found: Vec<_> = mesh.corners().zip(colours).filter(|([a, b, _], _)| a != b).collect();
            assert_eq!(found.len(), expected.len(), "stage {seed} after {steps} steps");
            for triangle in expected {
                let miss = |[a, b, c]: [Vec3; 3]| ((a + b + c) / 3.0).distance(vector(&triangle["middle"]).unwrap());
                let &(corners, colour) = found.iter().min_by(|a, b| miss(a.0).total_cmp(&miss(b.0))).unwrap();
                let is_alike =
                    colour.unwrap_or(Vec3::NEG_ONE).distance(vector(&triangle["colour"]).unwrap_or(Vec3::NEG_ONE))
                        < 0.01;
                assert!(
                    miss(corners) < 5e-3 && is_alike,
                    "stage {seed} after {steps} steps: {triangle} is {} from {colour:?}",
                    miss(corners)
                );
            }
        }
    }
}

#[test]
fn stages_fill_the_boxes_that_pixar_gives_them() {
    for (name, low, high) in [
        ("purpose_override", Vec3::ZERO, vec3(4.0, 1.0, 1.0)),
        ("point_instancer", Vec3::ZERO, vec3(7.0, 1.0, 1.0)),
        ("gprim", Vec3::splat(-1.5), Vec3::splat(1.5)),
        ("skinned", vec3(0.0, 3.0, 0.0), vec3(1.0, 4.0, 1.0)),
        ("orphan_crease", vec3(0.06, 0.06, 0.08), Vec3::splat(0.92)),
    ] {
        let found = bounds(&export(&format!("{AWKWARD}/{name}.usda {EIGHTHS}")).0.positions);
        assert!(found[0].distance(low) < 2e-3 && found[1].distance(high) < 2e-3, "{name}: {found:?}");
    }
    assert_eq!(json(folder().path(), &format!("info {AWKWARD}/point_instancer.usda"))["instances"], 3);
}

#[test]
fn samples_that_are_written_as_whole_numbers_are_blended() {
    let folder = folder();
    let stage = "#usda 1.0\ndef Cube \"A\" {\nfloat xformOp:rotateY.timeSamples = { 0: 0, 24: 810 }\n\
                 double xformOp:translateX.timeSamples = { 0: 0, 24: 4.5 }\n\
                 token[] xformOpOrder = [\"xformOp:translateX\", \"xformOp:rotateY\"]\n}";
    std::fs::write(folder.path().join("a.usda"), stage).unwrap();
    let high = bounds(&export(&format!("{}/a.usda --steps 30", folder.path().display())).0.positions)[1];
    assert!(high.distance(vec3(2.25 + SQRT_2, 1.0, SQRT_2)) < 1e-3, "{high}");
}

#[test]
fn shapes_are_closed_and_have_their_volumes() {
    let folder = folder();
    let ball = |radius: f32| 4.0 / 3.0 * PI * radius.powi(3);
    for (prim, wanted, high) in [
        ("Sphere \"A\" { double radius = 2 }", ball(2.0), Vec3::splat(2.0)),
        ("Cylinder \"A\" { double height = 6\n token axis = \"X\" }", 6.0 * PI, vec3(3.0, 1.0, 1.0)),
        ("Cylinder_1 \"A\" { double radiusTop = 2 }", 14.0 / 3.0 * PI, vec3(2.0, 2.0, 1.0)),
        ("Cone \"A\" { double radius = 3\n token axis = \"Y\" }", 6.0 * PI, vec3(3.0, 1.0, 3.0)),
        ("Capsule \"A\" { double height = 3 }", 0.75 * PI + ball(0.5), vec3(0.5, 0.5, 2.0)),
        (
            "Cube \"A\" { float xformOp:rotateY = 45\n token[] xformOpOrder = [\"xformOp:rotateY\"] }",
            8.0,
            vec3(SQRT_2, 1.0, SQRT_2),
        ),
        ("Plane \"A\" { double width = 6\n token axis = \"X\" }", 0.0, vec3(0.0, 1.0, 3.0)),
    ] {
        std::fs::write(folder.path().join("a.usda"), format!("#usda 1.0\ndef {}", prim.replace(" }", "\n}"))).unwrap();
        let mesh = export(&format!("{}/a.usda {EIGHTHS}", folder.path().display())).0;
        assert!((volume(&mesh) - wanted).abs() <= 2e-3 * wanted, "{prim}: {}", volume(&mesh));
        assert!(bounds(&mesh.positions)[1].distance(high) < 1e-3, "{prim}: {:?}", bounds(&mesh.positions));
        assert!(if wanted > 0.0 { open_edges(&mesh).is_empty() } else { (area(&mesh) - 12.0).abs() < 1e-3 }, "{prim}");
    }
}

#[test]
fn colours_are_inherited_bound_and_kept_apart_at_corners() {
    for name in ["inherited_colour", "bind_stronger", "bind_preview", "bind_collection", "odd_type"] {
        let folder = folder();
        json(folder.path(), &format!("export {AWKWARD}/{name}.usda --out a.obj"));
        assert!(colours(&folder.path().join("a.obj")).iter().all(|&colour| colour == Some(Vec3::X)), "{name}");
    }
    let full = |name: &str| render(&format!("{AWKWARD}/{name}.usda --size 96x72 --steps 0")).0;
    assert!(difference(&full("corner_colours"), &full("corner_colours_control")) < 0.3);
    let count = |main: usize| full("corner_colours").pixels().filter(|p| p[main] / 2 > p[1 - main].max(p[2])).count();
    assert!(count(0) > 200 && count(1) > 200);
}

#[test]
fn a_flaw_costs_its_own_attribute_and_has_a_notice() {
    for (name, faces, words) in [
        ("short_primvar", 24, "primvars:st of /"),
        ("minus_index", 12, "primvars:st:indices of /"),
        ("no_points", 12, "only 0 points"),
        ("orphan_crease", 6, "name no edge"),
        ("spline", 12, "the spline of xformOp:rotateY"),
        ("empty_mesh", 12, ""),
    ] {
        let arguments = format!("info {AWKWARD}/{name}.usda");
        let (info, said) = (json(folder().path(), &arguments), notices(folder().path(), &arguments));
        assert!(
            info["patches"] == faces && said.contains(words) && said.is_empty() == words.is_empty(),
            "{name}: {info} {said}"
        );
    }
    let folder = folder();
    let text = include_str!("../models/two-cubes.usda").replace(r#"["xformOp:scale"]"#, r#"["xfor}Op:scale"]"#);
    std::fs::write(folder.path().join("a.usda"), text).unwrap();
    assert!(notices(folder.path(), "info a.usda").contains("which is no operation"));
}

#[test]
fn text_that_the_crate_cannot_parse_is_refused_with_its_line_and_the_way_round() {
    for (name, start) in
        [("uint_array", "uint[]"), ("path_expression", "pathExpression"), ("c_comment", "//"), ("bare_point", ".5")]
    {
        let text = std::fs::read_to_string(format!("{AWKWARD}/{name}.usda")).unwrap();
        let line = 1 + text.lines().position(|line| line.contains(start)).unwrap();
        refused(
            folder().path(),
            &format!("info {AWKWARD}/{name}.usda"),
            1,
            &[&format!("line {line} of {name}.usda"), ".usdc"],
        );
    }
    let folder = folder();
    let stage =
        format!("#usda 1.0\ndef Cube \"B\" {{}}\ndef \"A\" (references = @{AWKWARD}/bare_point.usda@</A>) {{}}");
    std::fs::write(folder.path().join("a.usda"), stage).unwrap();
    assert!(notices(folder.path(), "info a.usda").contains("of bare_point.usda"));
}

/// A square of side 2 that faces +z, whose preview surface has these inputs, and these shaders beside it.
fn textured(inputs: &str, shaders: &str) -> String {
    format!(
        r#"#usda 1.0
def Mesh "A" {{
    int[] faceVertexCounts = [4]
    int[] faceVertexIndices = [0, 1, 2, 3]
    point3f[] points = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]
    uniform token subdivisionScheme = "none"
    texCoord2f[] primvars:st = [(0, 0), (0, 0), (0, 0), (0, 0)] (interpolation = "vertex")
    float2[] primvars:own = [(0, 0), (1, 0), (1, 1), (0, 1)] (interpolation = "vertex")
    rel material:binding = </M>
}}
def Material "M" {{
    token outputs:surface.connect = </M/S.outputs:surface>
    string inputs:set = "own"
    def Shader "S" {{
        uniform token info:id = "UsdPreviewSurface"
        {inputs}
    }}
    def Shader "R" {{
        uniform token info:id = "UsdPrimvarReader_float2"
        string inputs:varname.connect = </M.inputs:set>
    }}
    def Shader "Turned" {{
        uniform token info:id = "UsdTransform2d"
        float2 inputs:in.connect = </M/R.outputs:result>
        float inputs:rotation = 90
        float2 inputs:translation = (1, 0)
    }}
    def Shader "T" {{
        uniform token info:id = "UsdUVTexture"
        {shaders}
    }}
}}"#
    )
}

#[test]
fn textures_lie_by_their_own_primvar_and_transform_with_their_scale_and_bias() {
    let folder = folder();
    // Red is at the top left, green at the top right, and the bottom is blue. Its left half is clear.
    let texel = |x: u32, y: u32| {
        [[255, 0, 0, 0], [0, 255, 0, 255], [0, 0, 255, 0], [0, 0, 255, 255]][(x / 32 + y / 32 * 2) as usize]
    };
    image::RgbaImage::from_fn(64, 64, |x, y| texel(x, y).into()).save(folder.path().join("a.png")).unwrap();
    image::RgbImage::from_pixel(4, 4, [0, 255, 0].into()).save(folder.path().join("b.1001.png")).unwrap();
    let (colour, opacity) =
        ("color3f inputs:diffuseColor.connect = </M/T.outputs:rgb>", "float inputs:opacity.connect = </M/T.outputs:a>");
    let laid = |file: &str, source: &str| {
        format!("asset inputs:file = @{file}@\nfloat2 inputs:st.connect = </M/{source}.outputs:result>")
    };
    let inverted = laid("a.png", "R") + "\nfloat4 inputs:scale = (-1, 0, 0, 1)\nfloat4 inputs:bias = (1, 0, 0, 0)";
    for (inputs, shader, expected) in [
        (colour.to_owned(), laid("a.png", "R"), "rgbb"),
        (colour.to_owned(), laid("a.png", "Turned"), "brbg"),
        (colour.to_owned(), laid("b.<UDIM>.png", "R"), "gggg"),
        (colour.to_owned(), inverted, "-rrr"),
        (format!("{colour}\n{opacity}\nfloat inputs:opacityThreshold = 0.5"), laid("a.png", "R"), "-g-b"),
    ] {
        std::fs::write(folder.path().join("a.usda"), textured(&inputs, &shader)).unwrap();
        assert_eq!(crate::quarters(&folder.path().join("a.usda"), ""), expected, "{inputs} {shader}");
    }
    assert!(!notices(folder.path(), "info a.usda").contains("leaving out"));
}

#[test]
fn a_texture_is_found_within_a_usdz() {
    assert_eq!(crate::quarters(Path::new(&format!("{MODELS}/painted.usdz")), ""), "rgb-");
}
