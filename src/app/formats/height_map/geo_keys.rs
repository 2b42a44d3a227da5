//! What a GeoTIFF's tags and keys declare, with GDAL's own two tags.

use tiff_reader::Ifd;

use super::reference::{FOOT, Grid, GroundUnit, Projection, Reference, Stretch, System, US_SURVEY_FOOT, unit_named};
use super::well_known_text;
use crate::formats::text;

const PIXEL_SCALE: u16 = 33550;
const TIE_POINT: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const KEYS: u16 = 34735;
const KEY_NUMBERS: u16 = 34736;
const KEY_TEXT: u16 = 34737;
const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;

#[derive(Clone, Copy)]
enum Key {
    Model = 1024,
    Citation = 1026,
    GeographicSystem = 2048,
    AngularUnit = 2054,
    SemiMajorAxis = 2057,
    ProjectedSystem = 3072,
    ProjectedCitation = 3073,
    Method = 3075,
    LinearUnit = 3076,
    LinearUnitSize = 3077,
    StandardParallel = 3078,
    FalseNorthing = 3083,
    ScaleAtOrigin = 3092,
    VerticalSystem = 4096,
    VerticalCitation = 4097,
    VerticalUnit = 4099,
}

struct Tags<'a>(&'a Ifd);

/// `band` counts from 0.
pub fn read(image: &Ifd, band: usize) -> Reference {
    let tags = Tags(image);
    let item = |role: &str| {
        let is_wanted =
            |item: &&str| item.contains(&format!("role=\"{role}\"")) && item.contains(&format!("sample=\"{band}\""));
        Some(tags.text(GDAL_METADATA).split('<').find(is_wanted)?.split_once('>')?.1.trim())
    };
    let number = |role| item(role).and_then(text::number).filter(|number| number.is_finite());
    let mut system = tags.system();
    // The third numbers scale heights only where there is a vertical system; elsewhere they are often junk.
    let vertical = match (&tags.numbers(PIXEL_SCALE)[..], &tags.numbers(TIE_POINT)[..], system.height_unit) {
        (&[_, _, scale], &[_, _, stored, _, _, height], Some(_)) if scale != 0.0 => {
            Some((scale, height - stored * scale))
        }
        _ => None,
    };
    system.height_unit = item("unittype").and_then(unit_named).or(system.height_unit);
    let void = text::number(tags.text(GDAL_NO_DATA).trim_matches(['\0', ' ', '\n']));
    Reference {
        code: tags.code(Key::ProjectedSystem).filter(|&code| code != 32767),
        grid: tags.grid(),
        system,
        scale: number("scale").or(vertical.map(|vertical| vertical.0)),
        offset: number("offset").or(vertical.map(|vertical| vertical.1)),
        voids: void.map(|void| void as f32).into_iter().collect(),
    }
}

/// By its EPSG code.
fn metres_in(unit: u16) -> Option<f64> {
    match unit {
        9001 => Some(1.0),
        9002 | 9005 | 9041 | 9080..=9083 | 9094 | 9095 => Some(FOOT),
        9003 => Some(US_SURVEY_FOOT),
        9014 => Some(6.0 * FOOT),
        9036 => Some(1000.0),
        1025 => Some(0.001),
        1033 => Some(0.01),
        _ => None,
    }
}

impl Tags<'_> {
    fn numbers(&self, tag: u16) -> Vec<f64> {
        self.0.tag(tag).and_then(|tag| tag.value.as_f64_vec()).unwrap_or_default()
    }

    fn text(&self, tag: u16) -> &str {
        self.0.tag(tag).and_then(|tag| tag.value.as_str()).unwrap_or_default()
    }

    /// The tag that holds a key's values, how many there are, and where they start.
    fn entry(&self, key: Key) -> Option<[u16; 3]> {
        let entries = self.0.tag(KEYS)?.value.as_u16_slice()?.as_chunks().0;
        entries
            .iter()
            .skip(1)
            .find_map(|&[name, tag, count, start]| (name == key as u16).then_some([tag, count, start]))
    }

    fn code(&self, key: Key) -> Option<u16> {
        self.entry(key).filter(|entry| entry[0] == 0).map(|entry| entry[2])
    }

    fn number(&self, key: Key) -> Option<f64> {
        self.numbers(KEY_NUMBERS).get(usize::from(self.entry(key).filter(|entry| entry[0] == KEY_NUMBERS)?[2])).copied()
    }

    fn words(&self, key: Key) -> &str {
        let words = self.entry(key).map(|entry| entry.map(usize::from)).and_then(|[_, count, start]| {
            let rest = self.text(KEY_TEXT).get(start..)?;
            rest.get(..count.min(rest.len()))
        });
        words.unwrap_or_default()
    }

    fn grid(&self) -> Option<Grid> {
        let [scale, tie, matrix] = [PIXEL_SCALE, TIE_POINT, TRANSFORMATION].map(|tag| self.numbers(tag));
        match (&scale[..], &tie[..], &matrix[..]) {
            // Writers that give a negative ScaleY mean north up all the same, and GDAL reads it so.
            (&[east, south, ..], &[i, j, _, x, y, ..], _) => {
                Some(Grid::new([east, south.abs()], Some([x - i * east, y + j * south.abs()])))
            }
            (&[east, south, ..], ..) => Some(Grid::new([east, south.abs()], None)),
            (_, _, &[a, b, _, x, c, d, _, y, ..]) => Some(Grid::of_transform([x, a, b, y, c, d])),
            _ => None,
        }
    }

    fn system(&self) -> System {
        // Esri's programs put the whole system here in words. Others put its name, as in "A (ftUS) + B height".
        let citations = [Key::Citation, Key::ProjectedCitation].map(|key| self.words(key));
        let in_words = citations.iter().find(|words| words.contains('[')).map(|words| well_known_text::parse(words));
        let name = citations.into_iter().find(|words| !words.is_empty() && !words.contains('[')).unwrap_or_default();
        let (ground_name, height_name) = name.split_once(" + ").unwrap_or((name, self.words(Key::VerticalCitation)));
        let in_feet = |name: &str| unit_named(name).filter(|metres| (metres - FOOT).abs() < 1e-3);

        let is_projected = [Key::ProjectedSystem, Key::Method].iter().any(|&key| self.code(key).is_some());
        let metres = self.code(Key::LinearUnit).and_then(metres_in).or(self.number(Key::LinearUnitSize));
        let registered = |key| self.code(key).map(well_known_text::of_epsg_code).unwrap_or_default();
        let (projected, vertical) = (registered(Key::ProjectedSystem), registered(Key::VerticalSystem));
        let metres = metres.or(in_feet(ground_name)).map(GroundUnit::Metres);
        let metres = metres.or(projected.ground_unit).unwrap_or(GroundUnit::Metres(1.0));
        let degrees = match self.code(Key::AngularUnit) {
            Some(9101) => GroundUnit::Degrees(1f64.to_degrees()),
            Some(9102) => GroundUnit::Degrees(1.0),
            Some(9103) => GroundUnit::Degrees(1.0 / 60.0),
            Some(9104) => GroundUnit::Degrees(1.0 / 3600.0),
            Some(9105) => GroundUnit::Degrees(0.9),
            _ => registered(Key::GeographicSystem).ground_unit.unwrap_or(GroundUnit::Degrees(1.0)),
        };
        let ground_unit = match (self.code(Key::Model), in_words.and_then(|system| system.ground_unit)) {
            (Some(2), _) => Some(degrees),
            (_, Some(unit)) => Some(unit),
            (Some(1), _) => Some(metres),
            _ if is_projected => Some(metres),
            _ if self.code(Key::GeographicSystem).is_some() => Some(degrees),
            _ => self.code(Key::LinearUnit).map(|_| metres),
        };
        let of_system =
            self.code(Key::VerticalSystem).map(|_| vertical.height_unit.or(in_feet(height_name)).unwrap_or(1.0));
        let height_unit = self.code(Key::VerticalUnit).and_then(metres_in).or(of_system);
        let (projection, radius) = (self.projection(ground_name), self.number(Key::SemiMajorAxis));
        let is_depth =
            vertical.is_depth || (vertical.height_unit.is_none() && height_name.to_lowercase().contains("depth"));
        System { ground_unit, projection, radius, height_unit, is_depth }.or(in_words.unwrap_or_default()).or(projected)
    }

    fn projection(&self, name: &str) -> Projection {
        let (system, method) = (self.code(Key::ProjectedSystem), self.code(Key::Method));
        let stretch = match (system, method) {
            // The registry has dropped these codes.
            (Some(3785), _) | (_, Some(7)) => Some(Stretch::Mercator),
            (Some(4088 | 32662 | 32663), _) | (_, Some(17)) => Some(Stretch::Equirectangular),
            (Some(32767) | None, None) => well_known_text::stretch_named(&name.to_lowercase()),
            _ => None,
        };
        let true_at = self.number(Key::StandardParallel);
        Projection {
            stretch,
            scale: true_at.map(|latitude| latitude.to_radians().cos()).or(self.number(Key::ScaleAtOrigin)),
            false_northing: self.number(Key::FalseNorthing).unwrap_or(0.0),
        }
    }
}
