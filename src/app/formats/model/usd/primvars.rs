//! Data that has a value for a whole mesh, or for each face, point or corner.

use anyhow::{Result, ensure};
use glam::Vec4;
use openusd::sdf::Value;
use openusd::usd::Prim;

use super::values::{Values, ancestors, word};

/// The names that Pixar, Blender and Maya give the first texture coordinates.
const UV_NAMES: [&str; 5] = ["st", "st0", "UVMap", "uv", "map1"];

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Rate {
    Constant,
    ByFace,
    ByPoint,
    ByCorner,
}

#[derive(Clone)]
pub struct Primvar {
    pub values: Vec<Vec4>,
    /// Empty if the values are in order.
    indices: Vec<u32>,
    pub rate: Rate,
    /// How many values each item has.
    pub each: usize,
}

impl Primvar {
    pub fn by_corner(values: Vec<Vec4>) -> Self {
        Self { values, indices: Vec::new(), rate: Rate::ByCorner, each: 1 }
    }

    fn item(&self, [face, point, corner]: [usize; 3]) -> usize {
        [0, face, point, corner][self.rate as usize]
    }

    /// Which of the values a corner has, given its face, its point and itself.
    pub fn index(&self, at: [usize; 3]) -> u32 {
        self.nth_index(at, 0)
    }

    fn nth_index(&self, at: [usize; 3], nth: usize) -> u32 {
        let item = self.each * self.item(at) + nth;
        self.indices.get(item).copied().unwrap_or(item as u32)
    }

    pub fn at(&self, at: [usize; 3]) -> Vec4 {
        self.values[self.index(at) as usize]
    }

    pub fn all_at(&self, at: [usize; 3]) -> impl Iterator<Item = Vec4> {
        (0..self.each).map(move |nth| self.values[self.nth_index(at, nth) as usize])
    }

    fn checked(self, counts: [usize; 3]) -> Result<Self> {
        let found = if self.indices.is_empty() { self.values.len() } else { self.indices.len() };
        let needed = self.each.saturating_mul(self.item(counts).max(1));
        ensure!(found >= needed, "it has {found} values, and needs {needed}");
        Ok(self)
    }
}

impl Values {
    pub fn rate(&self, prim: &Prim, name: &str) -> Rate {
        match self.metadata(prim, name, "interpolation").and_then(word).as_deref() {
            Some("uniform") => Rate::ByFace,
            Some("vertex" | "varying") => Rate::ByPoint,
            Some("faceVarying") => Rate::ByCorner,
            None if name == "normals" => Rate::ByPoint,
            _ => Rate::Constant,
        }
    }

    /// The prim that gives a mesh its primvar: itself, or else the nearest ancestor with one, if that is constant.
    pub fn owner_of(&self, mesh: &Prim, name: &str) -> Option<Prim> {
        let owner = ancestors(mesh).find(|prim| self.get(prim, name).is_some())?;
        (owner.path() == mesh.path() || self.rate(&owner, name) == Rate::Constant).then_some(owner)
    }

    /// `name` is the attribute's, in full. `counts` are the mesh's faces, points and corners.
    pub fn primvar(&self, mesh: &Prim, name: &str, counts: [usize; 3]) -> Option<Primvar> {
        self.primvar_at(mesh, name, counts, self.start)
    }

    pub fn primvar_at(&self, mesh: &Prim, name: &str, counts: [usize; 3], time: f64) -> Option<Primvar> {
        let owner = self.owner_of(mesh, name)?;
        let finite = |row: glam::DVec4| Some(row.as_vec4()).filter(|row| row.is_finite()).unwrap_or_default();
        let values: Vec<_> = self.rows_at(&owner, name, time).into_iter().map(finite).collect();
        let listed = format!("{name}:indices");
        let indices = self.indices(&owner, &listed, values.len());
        // Without its indices, its values would land in the wrong places.
        let has_lost_indices = indices.is_empty() && !self.rows(&owner, &listed).is_empty();
        if values.is_empty() || has_lost_indices {
            return None;
        }
        let each = match self.metadata(&owner, name, "elementSize") {
            Some(Value::Int(each)) => each.max(1) as usize,
            Some(Value::Int64(each)) => each.max(1) as usize,
            _ => 1,
        };
        let primvar = Primvar { values, indices, rate: self.rate(&owner, name), each };
        self.unless_flawed(&owner, name, primvar.checked(counts))
    }

    pub fn normals_at(&self, mesh: &Prim, counts: [usize; 3], time: f64) -> Option<Primvar> {
        ["primvars:normals", "normals"].into_iter().find_map(|name| self.primvar_at(mesh, name, counts, time))
    }

    /// The texture coordinates of a mesh whose material asks for none by name.
    pub fn usual_uvs(&self, mesh: &Prim, counts: [usize; 3]) -> Option<Primvar> {
        let has_type = |name: &String, start: &str| {
            let kind = self.metadata(mesh, name, "typeName").and_then(word);
            name.starts_with("primvars:") && kind.is_some_and(|kind| kind.starts_with(start))
        };
        let own = self.property_names(mesh);
        let usual = UV_NAMES.map(|name| format!("primvars:{name}"));
        let typed = ["texCoord2", "float2"].into_iter().flat_map(|kind| own.iter().filter(move |n| has_type(n, kind)));
        usual.iter().filter(|name| own.contains(name)).chain(typed).find_map(|name| self.primvar(mesh, name, counts))
    }
}
