//! `patchwave scenes`

use anyhow::Result;
use serde_json::{Value as Json, json};

use crate::scenes::SCENES;
use crate::settings::{Kind, Setting, Value};

pub fn run() -> Result<()> {
    let scenes = SCENES.iter().map(|info| {
        let settings: Vec<_> =
            info.defaults().entries().iter().map(|(setting, default)| describe(setting, default)).collect();
        json!({"name": info.name, "about": info.about, "settings": settings})
    });
    crate::output::result(scenes.collect::<Json>())
}

fn describe(setting: &Setting, default: &Value) -> Json {
    let number = |x: f64| if x.fract() == 0.0 { json!(x as i64) } else { json!(x) };
    let default = match default {
        Value::Flag(on) => json!(on),
        Value::Number(x) => number(*x),
        other => json!(setting.print(other)),
    };
    let (kind, range) = match setting.kind {
        Kind::Flag => ("flag", json!([false, true])),
        Kind::Number { min, max, whole, .. } => {
            (if whole { "whole" } else { "number" }, json!([number(min), number(max)]))
        }
        Kind::Choice(choices) => ("choice", json!(choices)),
        other => ("text", json!(other.to_string())),
    };
    json!({"name": setting.name, "kind": kind, "default": default, "range": range, "help": setting.help})
}
