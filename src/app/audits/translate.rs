//! WGSL to the other shading languages, with the options that wgpu gives naga.

use anyhow::{Context, Result, anyhow};
use naga::back::{glsl, hlsl, msl, pipeline_constants::process_overrides};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use super::Stage;

pub struct Parsed {
    pub module: naga::Module,
    pub info: ModuleInfo,
}

pub struct Translated {
    pub stage: naga::ShaderStage,
    /// wgpu has no multiview under FXC.
    pub for_fxc: Option<String>,
    pub for_dxc: String,
    pub hlsl_entry: String,
}

impl Parsed {
    pub fn new(source: &str) -> Result<Self> {
        let module = naga::front::wgsl::parse_str(source).map_err(|error| anyhow!(error.emit_to_string(source)))?;
        let info = Validator::new(ValidationFlags::all(), Capabilities::default() | Capabilities::MULTIVIEW)
            .validate(&module)
            .map_err(|error| anyhow!(error.emit_to_string(source)))?;
        Ok(Self { module, info })
    }

    pub fn translate(&self, wanted: &Stage) -> Result<Translated> {
        let stage = self.module.entry_points.iter().find(|entry| entry.name == wanted.entry).context("no entry")?.stage;
        let constants = wanted.constants.iter().map(|&(name, value)| (name.to_owned(), value.into())).collect();
        let (module, info) = process_overrides(&self.module, &self.info, Some((stage, wanted.entry)), &constants)?;
        let entry_point = Some((stage, wanted.entry.to_owned()));

        let metal = msl::Options { lang_version: (2, 2), ..Default::default() };
        let only_this = msl::PipelineOptions { entry_point: entry_point.clone(), ..Default::default() };
        msl::write_string(&module, &info, &metal, &only_this).context("MSL")?.1.entry_point_names.remove(0)?;

        for version in [glsl::Version::Desktop(430), glsl::Version::new_gles(310)] {
            let options = glsl::Options { version, ..Default::default() };
            let only_this = glsl::PipelineOptions {
                shader_stage: stage,
                entry_point: wanted.entry.to_owned(),
                multiview: wanted.views,
            };
            glsl::Writer::new(&mut String::new(), &module, &info, &options, &only_this, Default::default())
                .and_then(|mut writer| writer.write())
                .with_context(|| format!("GLSL {version}"))?;
        }

        let direct3d = |shader_model| -> Result<_> {
            let options = hlsl::Options { shader_model, zero_initialize_workgroup_memory: false, ..Default::default() };
            let (mut text, only_this) = (String::new(), hlsl::PipelineOptions { entry_point: entry_point.clone() });
            let mut written =
                hlsl::Writer::new(&mut text, &options, &only_this).write(&module, &info, None).context("HLSL")?;
            Ok((text, written.entry_point_names.remove(0)?))
        };
        let (for_dxc, hlsl_entry) =
            direct3d(if wanted.views.is_some() { hlsl::ShaderModel::V6_1 } else { hlsl::ShaderModel::V6_0 })?;
        let for_fxc = wanted.views.is_none().then(|| direct3d(hlsl::ShaderModel::V5_1)).transpose()?;
        Ok(Translated { stage, for_fxc: for_fxc.map(|(text, _)| text), for_dxc, hlsl_entry })
    }
}
