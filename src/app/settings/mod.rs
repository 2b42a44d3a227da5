//! Settings: declared once, then read by scenes and changed by options, files and the panel.

mod choice;
pub mod common;
pub mod file;
mod setting;

pub use choice::Choice;
pub(crate) use choice::choices;
pub use setting::{Condition, Kind, Section, Setting, Value};

use std::path::Path;

use glam::{DVec3, Vec3};

/// A mistake on the command line, which exits with status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

/// One scene's settings, each with a value that is within its range.
#[derive(Clone, Debug)]
pub struct Settings {
    pub scene: &'static str,
    entries: Vec<(Setting, Value)>,
    /// Those that the user has typed a value for.
    typed: Vec<&'static str>,
    /// The point of the world that the scene takes for zero. Points are kept in the world's coordinates, in double
    /// precision, and are read and set in the scene's.
    pub origin: DVec3,
    /// The point of the world to load a scene around, if that is not the camera's target.
    pub focus: Option<DVec3>,
}

impl Settings {
    /// The defaults. One of the scene's `own` settings replaces a common one of the same name.
    pub fn new(scene: &'static str, own: &[Setting]) -> Self {
        let is_common = |setting: &Setting| common::ALL.iter().any(|other| other.name == setting.name);
        let shared =
            common::ALL.iter().map(|setting| own.iter().find(|other| other.name == setting.name).unwrap_or(setting));
        let mut declared: Vec<_> = own.iter().filter(|setting| !is_common(setting)).chain(shared).collect();
        declared.sort_by_key(|setting| setting.section as u8);
        let entries = declared.into_iter().map(|setting| (*setting, setting.default_value())).collect();
        Self { scene, entries, typed: Vec::new(), origin: DVec3::ZERO, focus: None }
    }

    pub fn entries(&self) -> &[(Setting, Value)] {
        &self.entries
    }

    pub fn find(&self, name: &str) -> Option<&(Setting, Value)> {
        self.entries.iter().find(|(setting, _)| setting.name == name)
    }

    /// The declaration of a name that the user typed.
    pub fn declared(&self, name: &str) -> Result<Setting, String> {
        self.find(name).map(|entry| entry.0).ok_or_else(|| {
            let names = self.entries.iter().map(|(setting, _)| setting.name);
            format!("the {} scene has no setting {name:?}; the nearest is {:?}", self.scene, nearest(name, names))
        })
    }

    /// Sets a value that the user typed. The error begins with `called`, their name for the setting.
    pub fn set_text(&mut self, name: &str, text: &str, called: &str) -> Result<(), String> {
        let setting = self.declared(name)?;
        self.set(&setting, setting.parse(text).map_err(|problem| format!("{called} {problem}"))?);
        self.typed.push(setting.name);
        Ok(())
    }

    /// Ignores a value that is out of range, so a drag simply stops at the limit.
    pub fn set(&mut self, setting: &Setting, value: Value) {
        let place = self.entries.iter().position(|entry| entry.0.name == setting.name && entry.0.accepts(&value));
        let Some(place) = place else { return };
        let follows = |&other: &usize| {
            let (setting, value) = &self.entries[other];
            let is_free = other != place && !setting.default_when.is_empty() && !self.typed.contains(&setting.name);
            is_free && *value == self.default_of(setting)
        };
        let followers: Vec<_> = (0..self.entries.len()).filter(follows).collect();
        self.entries[place].1 = value;
        for other in followers {
            self.entries[other].1 = self.default_of(&self.entries[other].0);
        }
    }

    /// Its default, given the other settings.
    fn default_of(&self, setting: &Setting) -> Value {
        let other = setting.default_when.iter().find(|(condition, _)| self.meets(*condition));
        setting.default(other.map_or(setting.default, |other| other.1)).default_value()
    }

    pub fn set_numbers(&mut self, setting: &Setting, numbers: &[f32]) {
        // By way of the shortest decimal, so that 0.1 is not saved as 0.10000000149.
        self.set(setting, Value::Numbers(numbers.iter().map(|x| x.to_string().parse().unwrap_or(f64::NAN)).collect()));
    }

    pub fn set_points(&mut self, setting: &Setting, points: &[Vec3]) {
        if self.origin == DVec3::ZERO {
            return self.set_numbers(setting, bytemuck::cast_slice(points));
        }
        self.set_world_points(setting, points.iter().map(|point| point.as_dvec3() + self.origin).collect());
    }

    pub fn set_world_points(&mut self, setting: &Setting, points: Vec<DVec3>) {
        self.set(setting, Value::Numbers(points.iter().flat_map(DVec3::to_array).collect()));
    }

    pub fn set_path(&mut self, setting: &Setting, path: &Path) -> anyhow::Result<()> {
        let text = path
            .to_str()
            .ok_or_else(|| anyhow::anyhow!("the name {} is not valid Unicode; rename the file", path.display()))?;
        self.set(setting, Value::Text(text.to_owned()));
        Ok(())
    }

    pub fn path(&self, setting: &Setting) -> Option<&Path> {
        Some(self.text(setting)).filter(|text| !text.is_empty()).map(Path::new)
    }

    /// Every file that they name.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.entries.iter().filter(|entry| matches!(entry.0.kind, Kind::Path)).filter_map(|entry| self.path(&entry.0))
    }

    pub fn toggle(&mut self, setting: &Setting) {
        self.set(setting, Value::Flag(!self.flag(setting)));
    }

    /// Takes `other`'s value for each setting that `wanted` picks.
    pub fn adopt(&mut self, other: &Self, wanted: impl Fn(&Setting) -> bool) {
        for (setting, value) in other.entries.iter().filter(|entry| wanted(&entry.0)) {
            self.set(setting, value.clone());
        }
    }

    /// Gives each setting its lighter default, if it has one and the user has not chosen a value.
    pub fn lighten(&mut self) {
        for (setting, value) in &mut self.entries {
            if let Some(lighter) = setting.in_software.take().filter(|_| !self.typed.contains(&setting.name)) {
                *value = setting.default(lighter).default_value();
            }
        }
    }

    /// Whether the user has given it a value.
    pub fn is_chosen(&self, setting: &Setting) -> bool {
        let is_moved = |(setting, value): &(Setting, Value)| *value != self.default_of(setting);
        self.typed.contains(&setting.name) || self.find(setting.name).is_some_and(is_moved)
    }

    fn lift_to(&mut self, limit: &Setting, default: &'static str) {
        let is_chosen = self.is_chosen(limit);
        for (setting, value) in self.entries.iter_mut().filter(|entry| entry.0.name == limit.name && !is_chosen) {
            setting.default = default;
            *value = setting.default_value();
        }
    }

    /// Lifts the limits that cost nothing until they are used. A scene that `is_running` keeps those that it was built
    /// for.
    pub fn lift(&mut self, is_running: bool) {
        let can_grow = !is_running && self.flag(&common::GROW);
        for (setting, _) in self.entries.clone().iter().filter(|entry| can_grow || !entry.0.rebuilds) {
            setting.lifted.into_iter().for_each(|lifted| self.lift_to(setting, lifted));
        }
    }

    /// Whether going from `other` to these settings needs a new scene.
    pub fn needs_rebuild(&self, other: &Self) -> bool {
        self.scene != other.scene || self.entries.iter().zip(&other.entries).any(|(a, b)| a.0.rebuilds && a.1 != b.1)
    }

    fn value(&self, setting: &Setting) -> Option<&Value> {
        self.find(setting.name).map(|entry| &entry.1)
    }

    pub fn flag(&self, setting: &Setting) -> bool {
        self.value(setting) == Some(&Value::Flag(true))
    }

    /// Exact for every whole-number setting.
    pub fn whole(&self, setting: &Setting) -> u64 {
        if let Some(Value::Number(x)) = self.value(setting) { *x as u64 } else { 0 }
    }

    pub fn number(&self, setting: &Setting) -> f32 {
        if let Some(Value::Number(x)) = self.value(setting) { *x as f32 } else { 0.0 }
    }

    pub fn numbers(&self, setting: &Setting) -> Vec<f32> {
        if let Some(Value::Numbers(list)) = self.value(setting) {
            list.iter().map(|&x| x as f32).collect()
        } else {
            Vec::new()
        }
    }

    pub fn point(&self, setting: &Setting) -> Option<Vec3> {
        self.points(setting).pop()
    }

    pub fn points(&self, setting: &Setting) -> Vec<Vec3> {
        self.world_points(setting).into_iter().map(|point| (point - self.origin).as_vec3()).collect()
    }

    pub fn world_points(&self, setting: &Setting) -> Vec<DVec3> {
        let Some(Value::Numbers(list)) = self.value(setting) else { return Vec::new() };
        list.chunks_exact(3).map(DVec3::from_slice).collect()
    }

    pub fn size(&self, setting: &Setting) -> Option<[u32; 2]> {
        <[f32; 2]>::try_from(self.numbers(setting)).ok().map(|size| size.map(|side| side as u32))
    }

    pub fn text(&self, setting: &Setting) -> &str {
        if let Some(Value::Text(text)) = self.value(setting) { text } else { "" }
    }

    /// The value of the setting that the enum was declared for.
    pub fn choice<T: Choice>(&self) -> T {
        let word = self
            .find(T::SETTING)
            .and_then(|entry| if let Value::Text(word) = &entry.1 { T::from_name(word) } else { None });
        word.unwrap_or(T::ALL[0])
    }

    pub fn is<T: Choice + PartialEq>(&self, wanted: T) -> bool {
        self.choice::<T>() == wanted
    }

    pub fn choose<T: Choice>(&mut self, value: T) {
        if let Ok(setting) = self.declared(T::SETTING) {
            self.set(&setting, Value::Text(value.name().to_owned()));
        }
    }

    /// Whether the plain look is asked for, which draws the surface and nothing around it.
    pub fn is_plain(&self) -> bool {
        self.is(common::Look::Plain)
    }

    pub fn meets(&self, condition: Condition) -> bool {
        let text = |name| self.find(name).map(|(setting, value)| setting.print(value)).unwrap_or_default();
        match condition {
            Condition::Always => true,
            Condition::Is(name, word) => text(name) == word,
            Condition::Given(name) => !text(name).is_empty(),
            Condition::Moved(name) => self.find(name).is_some_and(|(setting, value)| *value != setting.default_value()),
            Condition::Either(conditions) => conditions.iter().any(|&condition| self.meets(condition)),
        }
    }

    /// The arguments that reproduce these settings.
    pub fn arguments(&self) -> Vec<String> {
        let mut words = vec!["--scene".to_owned(), self.scene.to_owned()];
        for (setting, value) in self.entries.iter().filter(|(setting, value)| *value != self.default_of(setting)) {
            let (name, text) = (setting.name, setting.print(value));
            match common::OPTIONS.iter().find(|option| option.0.name == name) {
                Some((_, "")) if *value == Value::Flag(true) => words.push(format!("--{name}")),
                Some((_, "")) | None => words.extend(["--set".to_owned(), format!("{name}={text}")]),
                Some(_) => words.extend([format!("--{name}"), text]),
            }
        }
        words
    }

    /// The same, quoted for this platform's shell.
    pub fn command_line(&self) -> String {
        let quote = |word: &String| {
            if word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=./".contains(c) || (c == ',' && !cfg!(windows))) {
                word.clone()
            } else if cfg!(windows) {
                // PowerShell takes everything between single quotes as it is, but has five of them.
                let doubled = word.chars().flat_map(|c| std::iter::repeat_n(c, 1 + usize::from("'‘’‚‛".contains(c))));
                format!("'{}'", doubled.collect::<String>())
            } else {
                shlex::try_quote(&word.replace('\0', "")).unwrap_or_default().into_owned()
            }
        };
        format!("patchwave {}", self.arguments().iter().map(quote).collect::<Vec<_>>().join(" "))
    }
}

pub fn nearest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> &'a str {
    let word: String = word.to_lowercase().chars().take(64).collect();
    candidates.min_by_key(|candidate| strsim::damerau_levenshtein(&word, candidate)).unwrap_or_default()
}
