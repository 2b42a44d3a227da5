//! No output takes the place of an input.

use std::collections::BTreeMap;
use std::path::Path;

use crate::run::json;
use crate::{folder, refused};

fn contents(folder: &Path) -> BTreeMap<std::ffi::OsString, Vec<u8>> {
    let files = folder.read_dir().unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file());
    files.map(|entry| (entry.file_name(), std::fs::read(entry.path()).unwrap())).collect()
}

#[test]
fn an_output_that_is_an_input_or_is_named_by_one_is_refused() {
    let folder = folder();
    let path = |name: &str| folder.path().join(name);
    for name in ["map.png", "paint.png", "unused.png", "frame-0002.png"] {
        image::GrayImage::from_fn(8, 8, |x, y| [(x * y) as u8].into()).save(path(name)).unwrap();
    }
    let usd = r#"#usda 1.0
        def Mesh "a" {
            int[] faceVertexCounts = [3]
            int[] faceVertexIndices = [0, 1, 2]
            point3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
        }
        def Shader "b" { asset inputs:file = @paint.png@ }"#;
    for (name, text) in [
        ("a.obj", "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3"),
        ("a.mtl", "newmtl a\nmap_Kd paint.png\nnewmtl b\nmap_Ks unused.png"),
        ("a.usda", usd),
        ("map.prj", "Projection GEOGRAPHIC"),
        ("view.toml", "scene = 'terrain'\nfile = 'map.png'"),
    ] {
        std::fs::write(path(name), text).unwrap();
    }
    std::fs::create_dir(path("inner")).unwrap();
    std::fs::hard_link(path("a.obj"), path("hard.obj")).unwrap();
    let mut commands = vec![
        "export a.obj --out a.obj",
        "export a.obj --out inner/../a.obj",
        "export a.obj --out hard.obj",
        "export a.obj --out b.ply --cage a.obj",
        "render map.png --out map.png",
        "render a.obj --out paint.png",
        "render a.obj --out unused.png",
        "render a.usda --out paint.png",
        "render --scene model --set displacement=map.png --out map.png",
        "render --set backdrop=map.png --out map.png",
        "render frame-0002.png --frames 3 --out frame.png",
        "render view.toml --out map.png",
        "render --settings view.toml --set file=paint.png --out map.png",
    ];
    #[cfg(unix)]
    for (link, target, command) in [
        ("soft.obj", "a.obj", "export a.obj --out soft.obj"),
        ("other.obj", "a.obj", "export other.obj --out a.obj"),
        ("mtl.obj", "a.mtl", "export a.obj --out mtl.obj"),
        ("prj.png", "map.prj", "render map.png --out prj.png"),
        ("toml.png", "view.toml", "render --settings view.toml --out toml.png"),
    ] {
        std::os::unix::fs::symlink(target, path(link)).unwrap();
        commands.push(command);
    }
    let before = contents(folder.path());
    for command in commands {
        refused(folder.path(), command, 2, &["input"]);
    }
    refused(folder.path(), "export a.obj --out b.obj --cage inner/../b.obj", 2, &["--cage"]);
    assert!(contents(folder.path()) == before);

    // A file that is no input is still replaced.
    json(folder.path(), "render a.obj --size 8x8 --look plain --out map.png");
    assert!(contents(folder.path()) != before);
}

#[test]
fn info_refuses_what_render_does() {
    let folder = folder();
    let fan: String = (0..1000).map(|k| format!("f 1 {} {}\n", k + 2, (k + 1) % 1000 + 2)).collect();
    let rim: String =
        (0..1000).map(|k| (k as f32 * 0.00628).sin_cos()).map(|(y, x)| format!("v {x} {y} 0\n")).collect();
    for (text, options, cause) in [
        (&format!("v 0 0 1\n{rim}{fan}")[..], "--set surface=catmull_clark", "cage is not valid"),
        ("v 0 0 0\nv 1e-8 0 0\nv 0 1e-8 0\nf 1 2 3", "", "across"),
        ("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3", "--set displacement=none.png", "none.png"),
    ] {
        std::fs::write(folder.path().join("a.obj"), text).unwrap();
        for command in ["render --out a.png", "info"] {
            refused(folder.path(), &format!("{command} a.obj {options}"), 1, &[cause]);
        }
    }
}
