//! The declaration of one setting, and how its values read and print.

use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Flag(bool),
    Number(f64),
    /// Empty when an optional list is unset.
    Numbers(Vec<f64>),
    Text(String),
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Flag,
    Number {
        min: f64,
        max: f64,
        whole: bool,
        logarithmic: bool,
    },
    Choice(&'static [&'static str]),
    /// From `count.0` to `count.1` numbers with commas between; `shape` names them for messages.
    Numbers {
        shape: &'static str,
        count: (usize, usize),
        limit: f64,
    },
    /// A width and a height, as in `1280x720`.
    Size {
        max: f64,
    },
    Text {
        max_length: usize,
    },
    /// A file's name, or nothing.
    Path,
}

/// Where the panel shows a setting.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Section {
    Lead,
    Scene,
    /// How a file is read.
    File,
    Detail,
    View,
    Start,
    /// The panel has its own control for it.
    Elsewhere,
}

/// What another setting, by its name, must be.
#[derive(Clone, Copy, Debug)]
pub enum Condition {
    Always,
    Is(&'static str, &'static str),
    Given(&'static str),
    /// It is not at its plain default.
    Moved(&'static str),
    Either(&'static [Condition]),
}

/// A setting is declared once; the panel, `--set`, the settings file and `scenes` all follow it.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub name: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    pub kind: Kind,
    /// As it would be typed after `--set NAME=`.
    pub default: &'static str,
    /// Other defaults, each for as long as its condition holds.
    pub default_when: &'static [(Condition, &'static str)],
    /// A lighter default, for a window on a software adapter.
    pub in_software: Option<&'static str>,
    /// For a limit that keeps the window quick: its default for a picture or a mesh that is saved.
    pub lifted: Option<&'static str>,
    pub section: Section,
    /// Whether changing it starts the scene afresh.
    pub rebuilds: bool,
    /// The panel hides it otherwise.
    pub shown_when: Condition,
}

impl Setting {
    pub const fn new(name: &'static str, label: &'static str, kind: Kind, default: &'static str) -> Self {
        Self {
            name,
            label,
            help: "",
            kind,
            default,
            default_when: &[],
            in_software: None,
            lifted: None,
            section: Section::Scene,
            rebuilds: false,
            shown_when: Condition::Always,
        }
    }

    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub const fn default(self, default: &'static str) -> Self {
        Self { default, ..self }
    }

    pub const fn default_when(self, default_when: &'static [(Condition, &'static str)]) -> Self {
        Self { default_when, ..self }
    }

    pub const fn in_software(self, default: &'static str) -> Self {
        Self { in_software: Some(default), ..self }
    }

    pub const fn lifted(self, default: &'static str) -> Self {
        Self { lifted: Some(default), ..self }
    }

    pub const fn section(self, section: Section) -> Self {
        Self { section, ..self }
    }

    pub const fn rebuilds(self) -> Self {
        Self { rebuilds: true, ..self }
    }

    pub const fn shown_when(self, condition: Condition) -> Self {
        Self { shown_when: condition, ..self }
    }

    pub fn default_value(&self) -> Value {
        self.parse(self.default).expect("a declared default is in range")
    }

    /// The error says what was expected, and reads on from the setting's name.
    pub fn parse(&self, text: &str) -> Result<Value, String> {
        let word = text.trim();
        let numbers = |separators: &[char]| {
            word.split(separators)
                .map(|part| part.trim().parse().ok())
                .collect::<Option<Vec<f64>>>()
                .map(Value::Numbers)
        };
        let value = match self.kind {
            Kind::Flag => match word.to_lowercase().as_str() {
                "true" | "on" | "yes" | "1" => Some(Value::Flag(true)),
                "false" | "off" | "no" | "0" => Some(Value::Flag(false)),
                _ => None,
            },
            Kind::Number { .. } => word.parse().ok().map(Value::Number),
            Kind::Choice(_) => Some(Value::Text(word.to_lowercase())),
            Kind::Numbers { .. } | Kind::Size { .. } if word.is_empty() => Some(Value::Numbers(Vec::new())),
            Kind::Numbers { .. } => numbers(&[',']),
            Kind::Size { .. } => numbers(&['x', 'X', '×']),
            Kind::Text { .. } | Kind::Path => Some(Value::Text(text.to_owned())),
        };
        value.filter(|value| self.accepts(value)).ok_or_else(|| format!("must be {}, not {text:?}", self.kind))
    }

    pub fn accepts(&self, value: &Value) -> bool {
        match (self.kind, value) {
            (Kind::Flag, Value::Flag(_)) | (Kind::Path, Value::Text(_)) => true,
            (Kind::Number { min, max, whole, .. }, Value::Number(x)) => {
                (min..=max).contains(x) && !(whole && x.fract() != 0.0)
            }
            (Kind::Choice(choices), Value::Text(text)) => choices.contains(&text.as_str()),
            (Kind::Numbers { .. } | Kind::Size { .. }, Value::Numbers(list)) if list.is_empty() => {
                self.default.is_empty()
            }
            (Kind::Numbers { count, limit, .. }, Value::Numbers(list)) => {
                (count.0..=count.1).contains(&list.len()) && list.iter().all(|x| x.abs() <= limit)
            }
            (Kind::Size { max }, Value::Numbers(list)) => {
                list.len() == 2 && list.iter().all(|x| (1.0..=max).contains(x) && x.fract() == 0.0)
            }
            (Kind::Text { max_length }, Value::Text(text)) => text.chars().count() <= max_length,
            _ => false,
        }
    }

    /// The text that `parse` turns back into `value`.
    pub fn print(&self, value: &Value) -> String {
        match value {
            Value::Flag(on) => on.to_string(),
            Value::Number(x) => x.to_string(),
            Value::Numbers(list) => {
                let separator = if matches!(self.kind, Kind::Size { .. }) { "x" } else { "," };
                list.iter().map(f64::to_string).collect::<Vec<_>>().join(separator)
            }
            Value::Text(text) => text.clone(),
        }
    }
}

impl Kind {
    pub const POINT: Self = Self::Numbers { shape: "X,Y,Z", count: (3, 3), limit: 1e13 };

    pub const fn linear(min: f64, max: f64) -> Self {
        Self::Number { min, max, whole: false, logarithmic: false }
    }

    pub const fn logarithmic(min: f64, max: f64) -> Self {
        Self::Number { min, max, whole: false, logarithmic: true }
    }

    /// A whole number; its slider is logarithmic if the range is wide.
    pub const fn whole(min: u64, max: u64) -> Self {
        Self::Number { min: min as f64, max: max as f64, whole: true, logarithmic: max - min > 100 }
    }
}

/// The range, in words.
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Flag => write!(f, "true or false"),
            Self::Number { min, max, whole: true, .. } => write!(f, "a whole number from {min} to {max}"),
            Self::Number { min, max, .. } => write!(f, "a number from {min} to {max}"),
            Self::Choice(choices) => write!(f, "one of {}", choices.join(", ")),
            Self::Numbers { shape, limit, .. } => write!(f, "{shape}, each from -{limit} to {limit}"),
            Self::Size { max } => write!(f, "WIDTHxHEIGHT, each from 1 to {max}"),
            Self::Text { max_length } => write!(f, "text of at most {max_length} characters"),
            Self::Path => write!(f, "a file's name"),
        }
    }
}
