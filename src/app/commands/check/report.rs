//! The results as Markdown, to paste into a report.

use serde_json::Value;

use crate::render::Phase;

fn row(cells: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    // A driver's message may have either in it.
    let cell = |text: &str| format!(" {} |", text.replace('|', "\\|").replace('\n', " "));
    format!("|{}\n", cells.into_iter().map(|own| cell(own.as_ref())).collect::<String>())
}

fn head(columns: &[&str]) -> String {
    format!("\n{}{}", row(columns), row(columns.iter().map(|_| "---")))
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn number(value: &Value, scale: f64) -> String {
    value.as_f64().map_or("?".to_owned(), |number| format!("{:.2}", number * scale))
}

pub fn tables(report: &Value) -> String {
    let [version, adapter, backend, driver, system] =
        ["version", "adapter", "backend", "driver", "system"].map(|key| text(&report[key]));
    let mut all = format!("patchwave {version} on {adapter}: {backend}, {driver}, {system}\n")
        + &head(&["check", "result", "found", "seconds"]);
    for check in report["checks"].as_array().into_iter().flatten() {
        let result = if check["passed"] == true { "passed" } else { "**FAILED**" };
        all += &row([text(&check["check"]), result, text(&check["found"]), &check["seconds"].to_string()]);
    }
    let passes = &Phase::NAMES[..Phase::Panel as usize];
    for (index, scene) in report["scenes"].as_array().into_iter().flatten().enumerate() {
        if index == 0 {
            all += &head(
                &[
                    &["scene", "triangles", "frame ms"],
                    passes,
                    &["million triangles a second", "plain look, over a static mesh"],
                ]
                .concat(),
            );
        }
        let first = [text(&scene["scene"]).to_owned(), scene["triangles"].to_string(), number(&scene["frame_ms"], 1.0)];
        let last = [number(&scene["triangles_a_second"], 1e-6), number(&scene["over_static_mesh"], 1.0)];
        all +=
            &row(first.into_iter().chain(passes.iter().map(|pass| number(&scene["pass_ms"][pass], 1.0))).chain(last));
    }
    let peer = &report["drivers_tessellator"];
    if let Some(why) = peer["missing"].as_str() {
        all += &format!("\nThe driver's own tessellator was not timed: {why}.");
    } else if let Some(name) = peer["name"].as_str() {
        let [ours, textbook, tuned] = ["ours_ms", "textbook_ms", "tuned_ms"].map(|key| number(&peer[key], 1.0));
        all += &format!(
            "\nThe plain water takes {ours} ms. OpenGL's tessellator on {name} takes {textbook} ms, or {tuned} ms when tuned."
        );
    }
    all.trim_end().to_owned()
}
