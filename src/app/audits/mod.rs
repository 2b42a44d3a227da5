//! Tests of the sources as a whole: what imports what, and that every pipeline suits the platforms that
//! the other tests cannot run on.

mod census;
mod hazards;
mod imports;
mod library;
mod translate;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::json;

/// One shader stage of one pipeline.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Stage {
    pub label: String,
    pub source: String,
    pub entry: &'static str,
    pub constants: Vec<(&'static str, u32)>,
    pub views: Option<std::num::NonZeroU32>,
}

impl Stage {
    pub fn new(label: &str, source: String, entry: &'static str) -> Self {
        Self { label: label.to_owned(), source, entry, constants: Vec::new(), views: None }
    }
}

/// With `TRANSLATED_SHADERS=DIR` it keeps them there, for `scripts/test-platforms`.
#[test]
fn every_pipeline_translates_to_msl_hlsl_and_glsl() {
    let mut by_source = BTreeMap::<_, Vec<_>>::new();
    for stage in census::every_stage() {
        by_source.entry(stage.source.clone()).or_default().push(stage);
    }
    let (mut files, mut manifest) = (BTreeMap::new(), Vec::new());
    let mut file = |text: &str, extension| {
        let name = format!("{:04}.{extension}", files.len());
        files.entry(text.to_owned()).or_insert(name).clone()
    };
    for (source, stages) in &by_source {
        let parsed = translate::Parsed::new(source).unwrap_or_else(|error| panic!("{}: {error}", stages[0].label));
        assert_eq!(hazards::find(&parsed), [""; 0], "{}", stages[0].label);
        for stage in stages {
            // On Direct3D 12 it is zero in an indirect dispatch, unless wgpu validates those.
            assert!(!hazards::counts_workgroups(&parsed, stage.entry), "{} reads num_workgroups", stage.label);
            let made = parsed.translate(stage).unwrap_or_else(|error| panic!("{}: {error:#}", stage.label));
            manifest.push(json!({
                "label": stage.label,
                "stage": format!("{:?}", made.stage).to_lowercase(),
                "wgsl": file(source, "wgsl"),
                "entry": stage.entry,
                "constants": stage.constants.iter().copied().collect::<BTreeMap<_, _>>(),
                "fxc": made.for_fxc.map(|hlsl| file(&hlsl, "hlsl")),
                "dxc": file(&made.for_dxc, "hlsl"),
                "hlsl_entry": made.hlsl_entry,
            }));
        }
    }
    for entry in [
        "generate",
        "take_transforms",
        "evaluate_listed",
        "patchwave_impl_split",
        "evaluate",
        "list_clusters",
        "measure_slots",
        "write_clusters",
        "cast_rays",
        "past_hits",
        "past_motion",
        "all_faces",
        "gbuffer_wireframe_main",
        "show_photo",
        "lifted_line",
        "present",
    ] {
        assert!(manifest.iter().any(|stage| stage["entry"] == entry), "the census missed {entry}");
    }
    if let Some(folder) = std::env::var_os("TRANSLATED_SHADERS").map(PathBuf::from) {
        std::fs::create_dir_all(&folder).unwrap();
        files.iter().for_each(|(text, name)| std::fs::write(folder.join(name), text).unwrap());
        std::fs::write(folder.join("manifest.json"), json!(manifest).to_string()).unwrap();
    }
}
