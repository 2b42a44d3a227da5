//! What a file says about its numbers: how they become heights, and how far apart they are on the ground.

use super::Hints;
use super::marks::{BEYOND_ANY_HEIGHT, mark_missing};
use crate::formats::Progress;

pub const FOOT: f64 = 0.3048;
pub const US_SURVEY_FOOT: f64 = 1200.0 / 3937.0;
const EARTH_RADIUS: f64 = 6_378_137.0;

/// What a file's x and y count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GroundUnit {
    /// Longitude and latitude, in so many degrees.
    Degrees(f64),
    Metres(f64),
}

/// The projections that stretch the ground by more than a few hundredths.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stretch {
    Mercator,
    Equirectangular,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Projection {
    pub stretch: Option<Stretch>,
    /// Its scale on the equator, if not 1.
    pub scale: Option<f64>,
    /// In the file's unit.
    pub false_northing: f64,
}

/// A coordinate system, as far as it is declared.
#[derive(Clone, Copy, Debug, Default)]
pub struct System {
    pub ground_unit: Option<GroundUnit>,
    pub projection: Projection,
    /// The planet's, and the heights' unit, in metres.
    pub radius: Option<f64>,
    pub height_unit: Option<f64>,
    /// Whether its numbers count downward.
    pub is_depth: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// From one column to the next eastward, and from one row to the next southward.
    pub step: [f64; 2],
    /// The x and y of the first sample's outer corner.
    pub corner: Option<[f64; 2]>,
    /// How far its east is from the true one, in radians toward the north.
    pub turn: f64,
}

/// How a map lies on the ground.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layout {
    /// The distance between samples eastward and southward, in the heights' unit, if the file gives it.
    pub spacing: Option<[f64; 2]>,
    /// The heights' unit in metres, if that is known.
    pub unit: Option<f64>,
    /// As a [`Grid`]'s.
    pub turn: f64,
    /// For a region: the columns and rows from the whole map's centre to its own.
    pub offset: [f64; 2],
    /// For one that was reduced as it was read: how many of the file's cells each of its own spans.
    pub stride: Option<[f64; 2]>,
}

#[derive(Clone, Debug, Default)]
pub struct Reference {
    /// The EPSG code of its x and y.
    pub code: Option<u16>,
    pub grid: Option<Grid>,
    pub system: System,
    /// A height is the stored number times the scale, plus the offset.
    pub scale: Option<f64>,
    pub offset: Option<f64>,
    /// Stored numbers that mark a missing sample.
    pub voids: Vec<f32>,
}

/// The metres in a unit of length, by its name.
pub fn unit_named(name: &str) -> Option<f64> {
    let name = name.to_lowercase();
    let has = |wanted: &[&str]| name.split(|letter: char| !letter.is_alphabetic()).any(|word| wanted.contains(&word));
    match () {
        () if has(&["ftus", "usft"]) || (has(&["ft", "foot", "feet"]) && has(&["us", "survey"])) => {
            Some(US_SURVEY_FOOT)
        }
        () if has(&["ft", "foot", "feet"]) => Some(FOOT),
        () if has(&["m", "metre", "metres", "meter", "meters"]) => Some(1.0),
        () if has(&["km", "kilometre", "kilometres", "kilometer", "kilometers"]) => Some(1000.0),
        () if has(&["dm", "decimetre", "decimetres", "decimeter", "decimeters"]) => Some(0.1),
        () if has(&["cm", "centimetre", "centimetres", "centimeter", "centimeters"]) => Some(0.01),
        () if has(&["mm", "millimetre", "millimetres", "millimeter", "millimeters"]) => Some(0.001),
        () => None,
    }
}

impl Grid {
    pub fn new(step: [f64; 2], corner: Option<[f64; 2]>) -> Self {
        Self { step, corner, turn: 0.0 }
    }

    /// Column i and row j are at x = x0 + a i + b j and y = y0 + c i + d j. A shear is left out.
    pub fn of_transform([x0, a, b, y0, c, d]: [f64; 6]) -> Self {
        let way = 1f64.copysign(a);
        let step = [way * a.hypot(c), b.hypot(d).copysign(way * (b * c - a * d))];
        Self { step, corner: Some([x0, y0]), turn: (way * c).atan2(way * a) + 0.0 }
    }

    /// The north-west corner of a map of this `size`, along its own east and its own south.
    pub fn north_west(&self, size: [usize; 2]) -> Option<[f64; 2]> {
        let ([x, y], (sin, cos)) = (self.corner?, self.turn.sin_cos());
        let first = [x * cos + y * sin, x * sin - y * cos];
        Some([0, 1].map(|k| first[k] + self.step[k].min(0.0) * size[k] as f64))
    }

    /// The inverse of `north_west`, for a grid whose steps are above zero.
    pub fn starting_at(self, [east, south]: [f64; 2]) -> Self {
        let (sin, cos) = self.turn.sin_cos();
        Self { corner: Some([east * cos + south * sin, east * sin - south * cos]), ..self }
    }

    /// For a file that names no unit. Degrees must fit the globe, and any other unit must make cliffs of all the land.
    fn guess_unit(&self, size: [usize; 2], rise: [f64; 2], progress: &Progress) -> Option<GroundUnit> {
        let ([x, y], [east, south]) = (self.corner.unwrap_or_default(), self.step);
        let far = [x + east * size[0] as f64, y - south * size[1] as f64];
        let fits = x.abs().max(far[0].abs()) <= 361.0 && y.abs().max(far[1].abs()) <= 91.0;
        if !fits {
            return None;
        }
        let slope = (rise[0] / east).hypot(rise[1] / south);
        let is_degrees = east.abs() < 1.0 && (slope > 20.0 || (east.abs() < 0.002 && (slope > 2.0 || slope == 0.0)));
        let (taken, other) = if is_degrees { ("degrees", "metres") } else { ("the heights' own", "degrees") };
        if east.abs() <= 1.0 {
            progress.notice(format!(
                "the file names no unit for its spacing, so it is taken to be {taken}; \
                 --set ground_unit={other} overrides that"
            ));
        }
        is_degrees.then_some(GroundUnit::Degrees(1.0))
    }
}

impl Layout {
    /// For the same ground with its samples so many times as far apart.
    pub fn stretched(self, times: [f64; 2]) -> Self {
        let spacing = self.spacing.map(|spacing| [0, 1].map(|k| spacing[k] * times[k]));
        Self { spacing, offset: [0, 1].map(|k| self.offset[k] / times[k]), stride: Some(times), ..self }
    }
}

impl System {
    /// Takes from `other` what this one lacks.
    pub fn or(self, other: Self) -> Self {
        let says_more = self.ground_unit.is_none() || self.projection.stretch.is_none();
        Self {
            ground_unit: self.ground_unit.or(other.ground_unit),
            projection: if says_more && other.projection.stretch.is_some() {
                other.projection
            } else {
                self.projection
            },
            radius: self.radius.or(other.radius),
            height_unit: self.height_unit.or(other.height_unit),
            is_depth: self.is_depth || other.is_depth,
        }
    }

    /// The metres on the ground in one `unit` eastward and one southward, at `y`.
    fn metres_in(&self, unit: GroundUnit, y: f64) -> [f64; 2] {
        let radius = self.radius.filter(|&radius| radius > 0.0).unwrap_or(EARTH_RADIUS);
        let narrowing = |latitude: f64| latitude.cos().max(0.01);
        match unit {
            GroundUnit::Degrees(degrees) => {
                [narrowing((degrees * y).to_radians()), 1.0].map(|share| share * radius * degrees.to_radians())
            }
            GroundUnit::Metres(metres) => {
                let Projection { stretch, scale, false_northing } = self.projection;
                let (scale, north) = (scale.unwrap_or(1.0), (y - false_northing) * metres / radius);
                match stretch {
                    Some(Stretch::Mercator) => [metres * narrowing((north / scale).sinh().atan()) / scale; 2],
                    Some(Stretch::Equirectangular) => [metres * narrowing(north) / scale, metres],
                    None => [metres; 2],
                }
            }
        }
    }
}

impl Reference {
    /// From stored numbers to heights, with NaN for those that are missing. `void` is the user's mark for one.
    pub fn calibrate(&self, samples: &mut [f32], void: Option<f32>) {
        self.voids.iter().copied().chain(void).for_each(|void| mark_missing(samples, void));
        let (scale, offset) = (self.scale.filter(|&scale| scale != 0.0).unwrap_or(1.0), self.offset.unwrap_or(0.0));
        if (scale, offset) != (1.0, 0.0) {
            let known = samples.iter_mut().filter(|sample| sample.abs() < BEYOND_ANY_HEIGHT);
            known.for_each(|sample| *sample = (f64::from(*sample) * scale + offset) as f32);
            // The user may have the number from the file, or from what it was scaled to.
            void.into_iter().for_each(|void| mark_missing(samples, void));
        }
        if self.system.is_depth {
            samples.iter_mut().for_each(|sample| *sample = 0.0 - *sample);
        }
    }

    /// Whether its columns, and its rows, must be reversed to have north up.
    pub fn flips(&self) -> [bool; 2] {
        self.grid.map_or([false; 2], |grid| grid.step.map(|step| step < 0.0))
    }

    /// At the map's middle. `rise` is the typical step from one height to the next.
    pub fn layout(&self, size: [usize; 2], rise: [f64; 2], hints: Hints, progress: &Progress) -> Layout {
        if self.system.is_depth {
            progress.notice("the file holds depths, so each becomes a height below zero");
        }
        let mut unit = hints.height_unit.or(self.system.height_unit).filter(|&metres| metres > 0.0);
        let Some(grid) = self.grid else { return Layout { unit, ..Layout::default() } };
        let declared = hints.ground_unit.or(self.system.ground_unit);
        let mut ground = [1.0; 2];
        if let Some(ground_unit) = declared.or_else(|| grid.guess_unit(size, rise, progress)) {
            let middle = grid.corner.map_or(0.0, |corner| corner[1] - 0.5 * size[1] as f64 * grid.step[1]);
            let height_unit = *unit.get_or_insert_with(|| assumed_height_unit(ground_unit, progress));
            ground = self.system.metres_in(ground_unit, middle).map(|metres| metres / height_unit);
        }
        let spacing = [0, 1].map(|axis| grid.step[axis].abs() * ground[axis]);
        let spacing = Some(spacing).filter(|spacing| spacing.iter().all(|step| (1e-9..1e9).contains(step)));
        Layout { spacing, unit, turn: if grid.turn.is_finite() { grid.turn } else { 0.0 }, ..Layout::default() }
    }
}

/// Maps that are surveyed in feet mostly have their heights so.
fn assumed_height_unit(ground: GroundUnit, progress: &Progress) -> f64 {
    match ground {
        GroundUnit::Metres(metres) if (metres - FOOT).abs() < 1e-3 => {
            progress.notice(
                "the spacing is in feet, so the heights are taken to be too; --set height_unit=metres overrides that",
            );
            metres
        }
        _ => 1.0,
    }
}
