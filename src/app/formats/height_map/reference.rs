//! What a file says about its numbers: how they become heights, and how far apart they are on the ground.

use super::{BEYOND_ANY_HEIGHT, HeightMap, Hints};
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
}

#[derive(Default)]
pub struct Reference {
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
    /// Column i and row j are at x = x0 + a i + b j and y = y0 + c i + d j. A turned grid is drawn unturned.
    pub fn of_transform([x0, a, b, y0, c, d]: [f64; 6]) -> Self {
        Self { step: [a.hypot(c).copysign(a), b.hypot(d).copysign(-d)], corner: Some([x0, y0]) }
    }

    /// For a file that names no unit. Degrees must fit the globe, and any other unit must make cliffs of all the land.
    fn guess_unit(&self, map: &HeightMap, progress: &Progress) -> Option<GroundUnit> {
        let ([x, y], [east, south]) = (self.corner.unwrap_or_default(), self.step);
        let far = [x + east * map.width as f64, y - south * map.height as f64];
        let fits = x.abs().max(far[0].abs()) <= 361.0 && y.abs().max(far[1].abs()) <= 91.0;
        if !fits {
            return None;
        }
        let rise = map.typical_rise();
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
    /// Scales the heights, finds the spacing at the map's middle, and turns it north up.
    pub fn apply(&self, map: &mut HeightMap, hints: Hints, progress: &Progress) {
        let (scale, offset) = (self.scale.filter(|&scale| scale != 0.0).unwrap_or(1.0), self.offset.unwrap_or(0.0));
        if (scale, offset) != (1.0, 0.0) {
            let known = map.samples.iter_mut().filter(|sample| sample.abs() < BEYOND_ANY_HEIGHT);
            known.for_each(|sample| *sample = (f64::from(*sample) * scale + offset) as f32);
        }
        map.unit = hints.height_unit.or(self.system.height_unit).filter(|&metres| metres > 0.0);
        let Some(grid) = self.grid else { return };
        let declared = hints.ground_unit.or(self.system.ground_unit);
        let mut ground = [1.0; 2];
        if let Some(unit) = declared.or_else(|| grid.guess_unit(map, progress)) {
            let middle = grid.corner.map_or(0.0, |corner| corner[1] - 0.5 * map.height as f64 * grid.step[1]);
            let height_unit = *map.unit.get_or_insert_with(|| assumed_height_unit(unit, progress));
            ground = self.system.metres_in(unit, middle).map(|metres| metres / height_unit);
        }
        map.spacing = Some([0, 1].map(|axis| grid.step[axis].abs() * ground[axis]));
        map.flip(grid.step.map(|step| step < 0.0));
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
