//! Attributes as plain numbers, whatever type a file stores them in. One that is flawed reads as if it were absent.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt::Display;

use anyhow::{Context, Result, bail};
use glam::{DMat4, DVec4};
use openusd::sdf::{Path, Value};
use openusd::usd::{Prim, TimeCode};

pub struct Values {
    /// The time code at which the stage starts.
    pub start: f64,
    /// What is flawed, or is not supported.
    left_out: RefCell<BTreeSet<String>>,
}

pub fn word(value: Value) -> Option<String> {
    match value {
        Value::Token(token) => Some(token.as_str().to_owned()),
        Value::String(text) => Some(text),
        _ => None,
    }
}

pub fn ancestors(prim: &Prim) -> impl Iterator<Item = Prim> {
    prim.path().ancestors_below_root().map(|path| prim.stage().prim(path))
}

/// A lone number fills its row. What a vector lacks is 0, but for a fourth component, which is 1.
fn rows(value: Value) -> Result<Vec<DVec4>> {
    macro_rules! of_each_type {
        ($($($one:ident $many:ident),+ => |$v:ident| $row:expr;)+) => {
            match value {
                $($(
                    Value::$one($v) => vec![$row],
                    Value::$many(all) => all.into_iter().map(|$v| $row).collect(),
                )+)+
                _ => bail!("it does not hold numbers"),
            }
        };
    }
    fn row<T: Into<f64>, const N: usize>(given: [T; N]) -> DVec4 {
        let mut row = DVec4::W;
        given.into_iter().enumerate().for_each(|(k, part)| row[k] = part.into());
        row
    }
    Ok(of_each_type! {
        Half HalfVec, Float FloatVec, Double DoubleVec, Int IntVec, Uint UintVec, Bool BoolVec => |v| row([v; 4]);
        Int64 Int64Vec => |v| row([v as f64; 4]);
        Vec2h Vec2hVec, Vec2f Vec2fVec, Vec2d Vec2dVec => |v| row([v.x, v.y]);
        Vec3h Vec3hVec, Vec3f Vec3fVec, Vec3d Vec3dVec => |v| row([v.x, v.y, v.z]);
        Vec4h Vec4hVec, Vec4f Vec4fVec, Vec4d Vec4dVec => |v| row([v.x, v.y, v.z, v.w]);
        Quath QuathVec, Quatf QuatfVec, Quatd QuatdVec => |v| row([v.x, v.y, v.z, v.w]);
    })
}

fn wholes<T: TryFrom<i64>>(value: Value) -> Result<Vec<T>> {
    let whole = |n: i64| n.try_into().ok().with_context(|| format!("it has {n}, which is out of range"));
    match value {
        Value::IntVec(all) => all.into_iter().map(|n| whole(n.into())).collect(),
        Value::UintVec(all) => all.into_iter().map(|n| whole(n.into())).collect(),
        Value::Int64Vec(all) => all.into_iter().map(whole).collect(),
        _ => bail!("it is not an int[]"),
    }
}

impl Values {
    pub fn new(start: f64) -> Self {
        Self { start, left_out: RefCell::default() }
    }

    pub fn leave_out(&self, what: impl Display) {
        self.left_out.borrow_mut().insert(what.to_string());
    }

    pub fn take_left_out(&self) -> BTreeSet<String> {
        self.left_out.take()
    }

    /// A flaw costs the part of `prim` that is called `name`, and no more.
    pub fn unless_flawed<T>(&self, prim: &Prim, name: &str, read: Result<T>) -> Option<T> {
        read.map_err(|error| self.leave_out(format_args!("{name} of {}: {error:#}", prim.path()))).ok()
    }

    fn read<T>(&self, prim: &Prim, name: &str, time: f64, convert: impl FnOnce(Value) -> Result<T>) -> Option<T> {
        let value = prim.attribute(name).get_at(TimeCode::from(time));
        self.unless_flawed(prim, name, value.and_then(|value| value.map(convert).transpose()))?
    }

    pub fn get(&self, prim: &Prim, name: &str) -> Option<Value> {
        self.read(prim, name, self.start, Ok)
    }

    pub fn word(&self, prim: &Prim, name: &str) -> Option<String> {
        self.word_at(prim, name, self.start)
    }

    pub fn word_at(&self, prim: &Prim, name: &str, time: f64) -> Option<String> {
        self.read(prim, name, time, |value| word(value).context("it is not a token"))
    }

    pub fn words(&self, prim: &Prim, name: &str) -> Vec<String> {
        let words = |value| match value {
            Value::TokenVec(all) => Ok(all.iter().map(|token| token.as_str().to_owned()).collect()),
            Value::StringVec(all) => Ok(all),
            _ => bail!("it is not a token[]"),
        };
        self.read(prim, name, self.start, words).unwrap_or_default()
    }

    /// `None` if it is absent or flawed.
    pub fn wholes<T: TryFrom<i64>>(&self, prim: &Prim, name: &str) -> Option<Vec<T>> {
        self.read(prim, name, self.start, wholes)
    }

    /// Whole numbers that count among so many items.
    pub fn indices(&self, prim: &Prim, name: &str, count: usize) -> Vec<u32> {
        let within = |value| {
            let all: Vec<u32> = wholes(value)?;
            match all.iter().find(|&&index| index as usize >= count) {
                Some(index) => bail!("it has {index}, but there are only {count} to count"),
                None => Ok(all),
            }
        };
        self.read(prim, name, self.start, within).unwrap_or_default()
    }

    pub fn rows(&self, prim: &Prim, name: &str) -> Vec<DVec4> {
        self.rows_at(prim, name, self.start)
    }

    pub fn rows_at(&self, prim: &Prim, name: &str, time: f64) -> Vec<DVec4> {
        self.read(prim, name, time, rows).unwrap_or_default()
    }

    /// The first row, if it is finite.
    pub fn row(&self, prim: &Prim, name: &str) -> Option<DVec4> {
        self.rows(prim, name).first().copied().filter(|row| row.is_finite())
    }

    pub fn matrices(&self, prim: &Prim, name: &str) -> Vec<DMat4> {
        self.matrices_at(prim, name, self.start)
    }

    pub fn matrices_at(&self, prim: &Prim, name: &str, time: f64) -> Vec<DMat4> {
        let matrices = |value| match value {
            Value::Matrix4d(one) => Ok(vec![DMat4::from_cols_array(&one.0)]),
            Value::Matrix4dVec(all) => Ok(all.iter().map(|one| DMat4::from_cols_array(&one.0)).collect()),
            _ => bail!("it is not a matrix4d"),
        };
        self.read(prim, name, time, matrices).unwrap_or_default()
    }

    pub fn metadata(&self, prim: &Prim, name: &str, key: &str) -> Option<Value> {
        self.unless_flawed(prim, name, prim.attribute(name).get_metadata(key))?
    }

    pub fn targets(&self, prim: &Prim, name: &str) -> Vec<Path> {
        self.unless_flawed(prim, name, prim.relationship(name).targets()).unwrap_or_default()
    }

    pub fn property_names(&self, prim: &Prim) -> Vec<String> {
        let names = self.unless_flawed(prim, "the properties", prim.property_names());
        names.iter().flatten().map(|name| name.as_str().to_owned()).collect()
    }
}
