//! The options that the window and the commands share, and the settings that they add up to.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches};

use crate::formats::Progress;
use crate::render::{Context, Gpu, Sources};
use crate::scenes::open::{self, Pictures};
use crate::settings::{Kind, Setting, Settings, Usage, common};
use crate::stage::Stage;
use crate::{output, scenes};

/// A parser for a command's own whole-number option, with the same message as the settings have.
pub fn whole_number(min: u64, max: u64) -> impl Fn(&str) -> Result<u32, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|&number| (min..=max).contains(&u64::from(number)));
        number.ok_or_else(|| format!("must be {}", Kind::whole(min, max)))
    }
}

/// The options of every command that runs a scene.
#[derive(Args)]
#[command(args_override_self = true)]
pub struct SceneOptions {
    /// A file to open; its kind picks the scene
    pub file: Option<PathBuf>,
    /// The scene to show; `patchwave scenes` lists them [default: water]
    #[arg(long, value_name = "NAME")]
    scene: Option<String>,
    #[command(flatten)]
    shortcuts: Shortcuts,
    /// Change any setting that the panel shows; repeatable
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Settings saved from the panel; other options override them
    #[arg(long, value_name = "X.toml")]
    settings: Option<PathBuf>,
    /// Load the WGSL from this folder, and in the window reload it on save
    #[arg(long, value_name = "DIR")]
    pub shaders: Option<PathBuf>,
}

impl SceneOptions {
    /// Reads the scene's files, and starts it with no window. Fails first if one of `outputs` would replace an input.
    pub fn stage(&self, settings: Settings, outputs: &[PathBuf]) -> Result<Stage> {
        let progress = Progress::default();
        let builder = output::with_bar(|| progress.current(), || scenes::prepare(&settings, &progress))?;
        let sources = self.shaders.as_deref().map(Sources::from_folder).transpose()?.unwrap_or_default();
        progress.note_inputs(sources.files());
        for file in self.file.iter().chain(&self.settings) {
            progress.note_inputs([file]);
            // Even if an option has taken its place, a file that saved settings name is still theirs.
            if self.settings.as_ref() == Some(file) || output::extension(file) == "toml" {
                progress.note_inputs(open::load_settings(file)?.paths());
            }
        }
        let inputs = progress.inputs();
        outputs.iter().try_for_each(|path| output::check_not_input(path, &inputs))?;

        let size = settings.size(&common::SIZE).unwrap_or([1; 2]);
        let mut stage = Stage::new(Context::new(Gpu::headless()?, sources), settings, builder)?;
        progress.take_notices().into_iter().for_each(output::notice);
        stage.resize(size, false)?;
        Ok(stage)
    }

    pub fn settings(&self) -> Result<Settings> {
        let named = self.scene.as_deref().map(|name| scenes::defaults(Some(name)));
        let named = named.transpose().map_err(|problem| Usage(format!("--scene {problem}")))?;
        let saved = self.settings.as_deref().map(open::load_settings).transpose()?;
        let mut settings = match (named, saved) {
            (Some(named), Some(saved)) if named.scene == saved.scene => saved,
            (Some(mut named), Some(saved)) => {
                named.adopt(&saved, scenes::outlives_scene);
                named
            }
            (Some(settings), None) | (None, Some(settings)) => settings,
            (None, None) => scenes::SCENES[0].defaults(),
        };
        if let Some(file) = &self.file {
            let chosen = self.scene.is_some() || self.settings.is_some();
            let mut opened =
                open::settings_for(file, &settings, if chosen { Pictures::ForThisScene } else { Pictures::Heights })?;
            if self.settings.is_some() && opened.scene == settings.scene {
                opened.adopt(&settings, |setting| !matches!(setting.kind, Kind::Path));
            }
            settings = opened;
            if self.scene.as_ref().is_some_and(|name| !name.eq_ignore_ascii_case(settings.scene)) {
                return Err(Usage(format!("{} is for --scene {}", file.display(), settings.scene)).into());
            }
        }
        for (name, text) in &self.shortcuts.0 {
            if settings.find(name).is_none() {
                return Err(Usage(format!("--{name} does not apply to the {} scene", settings.scene)).into());
            }
            settings.set_text(name, text, &format!("--{name}")).map_err(Usage)?;
        }
        apply_assignments(&mut settings, &self.set)?;
        let [eye, target] = [common::EYE, common::TARGET].map(|setting| settings.world_points(&setting));
        if !eye.is_empty() && eye == target {
            return Err(Usage("--eye and --target must be different points".to_owned()).into());
        }
        Ok(settings)
    }
}

/// Applies each `--set NAME=VALUE`.
pub fn apply_assignments(settings: &mut Settings, assignments: &[String]) -> Result<(), Usage> {
    assignments.iter().try_for_each(|assignment| {
        let (name, text) =
            assignment.split_once('=').ok_or_else(|| Usage(format!("--set must be NAME=VALUE, not {assignment:?}")))?;
        settings.set_text(name.trim(), text, &format!("--set {name}")).map_err(Usage)
    })
}

/// `--factor` and its like, made from the settings' declarations.
struct Shortcuts(Vec<(&'static str, String)>);

impl Args for Shortcuts {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(common::OPTIONS.iter().map(|(setting, value_name)| shortcut(setting, value_name)))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

fn shortcut(setting: &Setting, value_name: &'static str) -> Arg {
    let option = Arg::new(setting.name).long(setting.name);
    if value_name.is_empty() {
        return option.help(setting.help).action(ArgAction::Set).num_args(0).default_missing_value("true");
    }
    let help = match setting.default {
        "" => setting.help.to_owned(),
        default => format!("{}: {} [in the water: {default}]", setting.help, setting.kind),
    };
    option.help(help).value_name(value_name).allow_hyphen_values(true)
}

impl FromArgMatches for Shortcuts {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given =
            |(setting, _): &(Setting, _)| Some((setting.name, matches.get_one::<String>(setting.name)?.clone()));
        Ok(Self(common::OPTIONS.iter().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parsed| *self = parsed)
    }
}
