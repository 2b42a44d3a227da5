//! Running the real program, and reading what it writes.

use std::path::Path;
use std::process::Command;

use glam::{DVec3, Vec3};
use serde_json::Value;

/// `arguments` are split at spaces, and the program runs in `folder`, with no display.
pub fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_patchwave"));
    command.args(arguments.split_whitespace()).current_dir(folder).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    // Mesa complains on standard error when there is none.
    command.env("XDG_RUNTIME_DIR", folder);
    command
}

/// Runs a command that must succeed, and returns the JSON that it prints.
pub fn json(folder: &Path, arguments: &str) -> Value {
    let output = command(folder, arguments).output().unwrap();
    assert!(output.status.success(), "patchwave {arguments}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[derive(Default)]
pub struct Obj {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub triangles: Vec<[usize; 3]>,
    /// The normals that each triangle names.
    pub corner_normals: Vec<[usize; 3]>,
}

impl Obj {
    pub fn read(path: &Path) -> Self {
        Self::read_from(DVec3::ZERO, path)
    }

    /// With positions that count from the first, for a mesh that is far from the origin.
    pub fn read_moved(path: &Path) -> Self {
        let text = std::fs::read_to_string(path).unwrap();
        let first = text.lines().find_map(|line| line.strip_prefix("v ")).unwrap();
        Self::read_from(DVec3::from_slice(&first.split(' ').map(|x| x.parse().unwrap()).collect::<Vec<_>>()), path)
    }

    /// With positions that count from `origin`.
    pub fn read_from(origin: DVec3, path: &Path) -> Self {
        let mut obj = Self::default();
        for line in std::fs::read_to_string(path).unwrap().lines() {
            let words: Vec<_> = line.split_whitespace().collect();
            let vector = || Vec3::from([1, 2, 3].map(|k| words[k].parse().unwrap()));
            match words.first().copied().unwrap_or_default() {
                "v" if origin == DVec3::ZERO => obj.positions.push(vector()),
                "v" => {
                    obj.positions.push((DVec3::from([1, 2, 3].map(|k| words[k].parse().unwrap())) - origin).as_vec3())
                }
                "vn" => obj.normals.push(vector()),
                "f" => {
                    let index = |word: Option<&str>| word.unwrap().parse::<usize>().unwrap() - 1;
                    obj.triangles.push([1, 2, 3].map(|k| index(words[k].split('/').next())));
                    obj.corner_normals.push([1, 2, 3].map(|k| index(words[k].rsplit('/').next())));
                }
                _ => {}
            }
        }
        obj
    }

    pub fn corners(&self) -> impl Iterator<Item = [Vec3; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|index| self.positions[index]))
    }
}

/// The mesh and the control points that `export` gives with these options.
pub fn export(options: &str) -> (Obj, Vec<Vec3>) {
    export_with(Obj::read, options)
}

pub fn export_with(read: fn(&Path) -> Obj, options: &str) -> (Obj, Vec<Vec3>) {
    let folder = tempfile::tempdir().unwrap();
    json(folder.path(), &format!("export --out mesh.obj --cage cage.obj {options}"));
    (read(&folder.path().join("mesh.obj")), read(&folder.path().join("cage.obj")).positions)
}
