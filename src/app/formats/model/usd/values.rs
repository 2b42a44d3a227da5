//! Attributes as plain numbers, whatever precision a file stores them in.

use anyhow::{Context, Result, bail, ensure};
use glam::{DVec3, Vec3};
use openusd::sdf::Value;
use openusd::usd::{Prim, TimeCode};

pub struct Values {
    pub time: TimeCode,
}

/// Data that has a value for a whole mesh, or for each face, point or corner.
pub struct Primvar {
    pub values: Vec<Vec3>,
    indices: Vec<u32>,
    pub interpolation: String,
}

pub fn word(value: Value) -> Option<String> {
    match value {
        Value::Token(token) => Some(token.as_str().to_owned()),
        Value::String(text) => Some(text),
        _ => None,
    }
}

impl Values {
    pub fn new(time: f64) -> Self {
        Self { time: time.into() }
    }

    fn get(&self, prim: &Prim, name: &str) -> Result<Option<Value>> {
        prim.attribute(name).get_at(self.time)
    }

    pub fn word(&self, prim: &Prim, name: &str) -> Result<Option<String>> {
        Ok(self.get(prim, name)?.and_then(word))
    }

    pub fn wholes(&self, prim: &Prim, name: &str) -> Result<Vec<u32>> {
        match self.get(prim, name)? {
            None => Ok(Vec::new()),
            Some(Value::IntVec(all)) => all
                .into_iter()
                .map(|n| n.try_into().ok().with_context(|| format!("{name} has {n}, below zero")))
                .collect(),
            Some(_) => bail!("{name} is not an int[]"),
        }
    }

    pub fn points(&self, prim: &Prim) -> Result<Vec<DVec3>> {
        Ok(match self.get(prim, "points")? {
            Some(Value::Vec3dVec(all)) => all.iter().map(|v| DVec3::new(v.x, v.y, v.z)).collect(),
            _ => self.vectors(prim, "points")?.into_iter().map(DVec3::from).collect(),
        })
    }

    /// One number or many, each of up to three components.
    pub fn vectors(&self, prim: &Prim, name: &str) -> Result<Vec<Vec3>> {
        let vectors: Vec<_> = match self.get(prim, name)? {
            None => Vec::new(),
            Some(Value::Float(x)) => vec![Vec3::splat(x)],
            Some(Value::Vec3f(v)) => vec![Vec3::new(v.x, v.y, v.z)],
            Some(Value::FloatVec(all)) => all.into_iter().map(Vec3::splat).collect(),
            Some(Value::Vec2fVec(all)) => all.iter().map(|v| Vec3::new(v.x, v.y, 0.0)).collect(),
            Some(Value::Vec2dVec(all)) => all.iter().map(|v| Vec3::new(v.x as f32, v.y as f32, 0.0)).collect(),
            Some(Value::Vec2hVec(all)) => all.iter().map(|v| Vec3::new(v.x.into(), v.y.into(), 0.0)).collect(),
            Some(Value::Vec3fVec(all)) => all.iter().map(|v| Vec3::new(v.x, v.y, v.z)).collect(),
            Some(Value::Vec3dVec(all)) => all.iter().map(|v| Vec3::new(v.x as f32, v.y as f32, v.z as f32)).collect(),
            Some(Value::Vec3hVec(all)) => all.iter().map(|v| Vec3::new(v.x.into(), v.y.into(), v.z.into())).collect(),
            Some(_) => bail!("{name} does not hold floats"),
        };
        Ok(vectors)
    }

    /// `counts` are the mesh's faces, points and corners.
    pub fn primvar(&self, prim: &Prim, name: &str, counts: [usize; 3]) -> Result<Option<Primvar>> {
        let values = self.vectors(prim, name)?;
        if values.is_empty() {
            return Ok(None);
        }
        let mut indices = self.wholes(prim, &format!("{name}:indices"))?;
        if indices.is_empty() {
            indices = (0..values.len() as u32).collect();
        }
        let usual = if name == "normals" { "vertex" } else { "constant" };
        let interpolation = prim.attribute(name).get_metadata("interpolation")?.and_then(word).unwrap_or(usual.into());
        let values = values.into_iter().map(|value| if value.is_finite() { value } else { Vec3::ZERO }).collect();
        let primvar = Primvar { values, indices, interpolation };
        let (found, needed) = (primvar.indices.len(), primvar.item(counts).max(1));
        ensure!(found >= needed, "{name} has {found} values, and {} needs {needed}", primvar.interpolation);
        ensure!(primvar.indices.iter().all(|&k| (k as usize) < primvar.values.len()), "{name}:indices is out of range");
        Ok(Some(primvar))
    }
}

impl Primvar {
    fn item(&self, [face, point, corner]: [usize; 3]) -> usize {
        match self.interpolation.as_str() {
            "uniform" => face,
            "vertex" | "varying" => point,
            "faceVarying" => corner,
            _ => 0,
        }
    }

    /// Which of the values a corner has, given its face, its point and itself.
    pub fn index(&self, at: [usize; 3]) -> u32 {
        self.indices[self.item(at)]
    }

    pub fn at(&self, at: [usize; 3]) -> Vec3 {
        self.values[self.index(at) as usize]
    }
}
