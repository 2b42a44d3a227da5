//! Settings that are one of a few words, as enums, so that a slip does not compile.

/// An enum that `choices!` declared.
pub trait Choice: Copy + 'static {
    /// The name of its setting.
    const SETTING: &'static str;
    /// Each value's word, in the order of `ALL`.
    const NAMES: &'static [&'static str];
    const ALL: &'static [Self];

    fn name(self) -> &'static str;

    fn from_name(name: &str) -> Option<Self> {
        Self::NAMES.iter().position(|known| *known == name).map(|position| Self::ALL[position])
    }
}

/// Declares an enum, the setting that it is the value of, and the word for each variant. A variant's
/// position, `as u32`, is the number that shaders know it by.
macro_rules! choices {
    ($(#[$doc:meta])* $visibility:vis enum $choice:ident for $setting:literal { $($variant:ident = $word:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $visibility enum $choice {
            $($variant),+
        }

        impl $crate::settings::Choice for $choice {
            const SETTING: &'static str = $setting;
            const NAMES: &'static [&'static str] = &[$($word),+];
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn name(self) -> &'static str {
                self.word()
            }
        }

        #[allow(dead_code, reason = "not every choice needs each")]
        impl $choice {
            pub const fn word(self) -> &'static str {
                <Self as $crate::settings::Choice>::NAMES[self as usize]
            }

            /// The setting, with this as its default.
            pub const fn setting(self, label: &'static str) -> $crate::settings::Setting {
                let kind = $crate::settings::Kind::Choice(<Self as $crate::settings::Choice>::NAMES);
                $crate::settings::Setting::new($setting, label, kind, self.word())
            }

            /// For a setting that matters only while this is chosen.
            pub const fn chosen(self) -> $crate::settings::Condition {
                $crate::settings::Condition::Is($setting, self.word())
            }
        }
    };
}
pub(crate) use choices;
