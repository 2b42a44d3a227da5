//! Finds every pipeline by running every scene through its settings, on a device that does no work.

use std::collections::HashSet;
use std::path::Path;

use super::Stage as ShaderStage;
use crate::formats::Progress;
use crate::render::{Context, Gpu, Sources};
use crate::scenes::{self, SCENES};
use crate::settings::{Kind, Section, Setting, Settings, Value, common};
use crate::stage::Stage;

/// A scene is done once this many random settings in a row have made no new pipeline. The rarest
/// pipeline comes up about once in a hundred.
const DULL_FRAMES: u32 = 1000;

pub fn every_stage() -> Vec<ShaderStage> {
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let mut stage: Option<Stage> = None;
    for settings in SCENES.iter().flat_map(|info| starts(info.defaults(), folder.path())) {
        let builder = scenes::prepare(&settings, &Progress::default()).unwrap();
        match &mut stage {
            Some(stage) => stage.switch(settings, builder).unwrap(),
            None => stage = Some(Stage::new(Context::new(idle_gpu(), Sources::default()), settings, builder).unwrap()),
        }
        explore(stage.as_mut().unwrap(), &mut random);
    }
    let context = stage.unwrap().context;
    let mut stages = super::library::stages(&context);
    stages.extend(context.pipelines.stages());
    stages.sort_by(|a, b| (&a.label, a.entry, &a.constants).cmp(&(&b.label, b.entry, &b.constants)));
    let mut seen = HashSet::new();
    stages.retain(|stage| seen.insert(ShaderStage { label: String::new(), ..stage.clone() }));
    stages
}

/// It has WebGPU's default limits, so no scene can come to need more.
fn idle_gpu() -> Gpu {
    Gpu::idle(wgpu::Limits { max_multiview_view_count: 6, ..Default::default() }).unwrap()
}

fn values(setting: &Setting) -> Vec<Value> {
    match setting.kind {
        Kind::Flag => vec![Value::Flag(false), Value::Flag(true)],
        Kind::Choice(choices) => choices.iter().map(|choice| Value::Text((*choice).to_owned())).collect(),
        Kind::Number { min, .. } if !setting.rebuilds => vec![Value::Number(min), setting.default_value()],
        _ => Vec::new(),
    }
}

/// Every way to build the scene: each mix of the choices that rebuild it, with and without files.
fn starts(mut defaults: Settings, folder: &Path) -> Vec<Settings> {
    let picture = folder.join("picture.png");
    // Its clear side gives the terrain an outline.
    image::GrayAlphaImage::from_fn(8, 8, |x, y| [(x * y) as u8, 255 * u8::from(x > 2)].into()).save(&picture).unwrap();
    let triangle = "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3";
    let model = folder.join("textured.obj");
    std::fs::write(&model, format!("mtllib m.mtl\nusemtl m\n{triangle}")).unwrap();
    std::fs::write(folder.join("m.mtl"), "newmtl m\nmap_Kd -clamp on picture.png").unwrap();

    defaults.set(&common::STEPS, Value::Number(0.0));
    // Rocks only multiply the work.
    _ = defaults.set_text("rocks", "100", "rocks");
    let mut starts = vec![defaults.clone()];
    for (setting, _) in defaults.entries().iter().filter(|(setting, _)| setting.rebuilds) {
        let file = if (defaults.scene, setting.name) == ("model", "file") { &model } else { &picture };
        let choices = match setting.kind {
            Kind::Path => vec![setting.default_value(), Value::Text(file.to_str().unwrap().to_owned())],
            _ if setting.name == "stream" => ["off", "on"].map(|word| Value::Text(word.to_owned())).into(),
            // These say how to read a file, take memory or place the camera, which no shader sees.
            _ if setting.section == Section::File || [common::GROW.name, "start"].contains(&setting.name) => continue,
            _ => values(setting),
        };
        let vary = |start: &Settings| {
            let mut start = start.clone();
            choices.iter().map(move |value| {
                start.set(setting, value.clone());
                start.clone()
            })
        };
        if !choices.is_empty() {
            starts = starts.iter().flat_map(vary).collect();
        }
    }
    starts
}

fn explore(stage: &mut Stage, random: &mut fastrand::Rng) {
    let live = stage.settings.entries().iter().map(|entry| entry.0).filter(|setting| !setting.rebuilds);
    let live: Vec<_> = live.map(|setting| (setting, values(&setting))).collect();
    let (mut dull, mut frames) = (0, 0);
    while dull < DULL_FRAMES {
        for (setting, values) in &live {
            random.choice(values).into_iter().for_each(|value| stage.settings.set(setting, value.clone()));
        }
        // Turning it on makes a whole view, and its few pipelines soon come up.
        frames += 1;
        stage.settings.set(&common::OCCLUSION, Value::Flag(frames < 300));
        let before = stage.context.pipelines.count();
        stage.resize([16; 2], false).unwrap();
        stage.frame(1, 0.0, |_| ()).unwrap();
        dull = if stage.context.pipelines.count() > before { 0 } else { dull + 1 };
    }

    // What no frame uses: export, the benchmark's floor, and the window's own pass.
    stage.submit("the rest", |scene, frame| {
        let vertex = patchwave::MeshVertex { patch: 0, uv: [0.0; 2] };
        scene.surfaces().iter().for_each(|surface| _ = surface.evaluate(frame, &[vertex]).unwrap());
        let sky = frame.context.gpu.texture("", [1; 2], crate::render::PICTURE_FORMAT, wgpu::TextureUsages::empty());
        let group = frame.context.gpu.group("", &[crate::render::Bind::Texture(&sky)]);
        frame.render("the rest", |pass| {
            pass.select(&crate::commands::bench::StaticMesh::drawing(), &[]);
            pass.select(&crate::window::present_drawing(), &[&group]);
        });
    });
    stage.context.gpu.check().unwrap();
}
