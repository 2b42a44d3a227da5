//! A coordinate system in words, as in a `.prj` file: either version of well-known text, or Arc/Info's older lines.

use super::reference::{FOOT, GroundUnit, Projection, Stretch, System, US_SURVEY_FOOT, unit_named};

pub fn parse(text: &str) -> System {
    let text = text.to_lowercase();
    if !text.contains('[') {
        return of_arc_info(&text);
    }
    let vertical = ["vertcs[", "vert_cs[", "vertcrs["].iter().filter_map(|word| text.find(word)).min();
    let (ground, height) = text.split_at(vertical.unwrap_or(text.len()));
    // A system's own unit comes after those of its parts.
    let last_unit = |text, keyword| nodes(text, keyword).last().map(|node| node.1);
    let is_flat = ["projcs[", "projcrs[", "local_cs[", "engcrs["].iter().any(|word| ground.contains(word));
    let ground_unit = if is_flat {
        last_unit(ground, "unit[").map(GroundUnit::Metres)
    } else {
        let radians = last_unit(ground, "angleunit[").or(nodes(ground, "unit[").next().map(|node| node.1));
        radians.map(|radians| GroundUnit::Degrees(radians.to_degrees()))
    };

    let parameter = |wanted: &[&str]| {
        let is_wanted = |name: &str| wanted.iter().any(|wanted| name.replace('_', " ").contains(wanted));
        nodes(ground, "parameter[").find(|node| is_wanted(node.0)).map(|node| node.1)
    };
    let method = ["projection[", "method["].iter().find_map(|word| ground.split_once(word)?.1.split('"').nth(1));
    let true_at = parameter(&["standard parallel"]).map(|latitude| latitude.to_radians().cos());
    System {
        ground_unit,
        projection: Projection {
            stretch: method.and_then(stretch_named),
            scale: true_at.or(parameter(&["scale factor"])),
            false_northing: parameter(&["false northing"]).unwrap_or(0.0),
        },
        radius: ["spheroid[", "ellipsoid["].iter().find_map(|word| nodes(ground, word).next()).map(|node| node.1),
        height_unit: last_unit(height, "unit["),
        is_depth: height.split([',', ']']).any(|word| word.trim() == "down")
            || nodes(height, "parameter[").any(|(name, sign)| name == "direction" && sign < 0.0),
    }
}

/// What the EPSG registry says of a system. Its ellipsoid is left out, as the Earth's differ too little to show.
pub fn of_epsg_code(code: u16) -> System {
    let system = epsg_utils::epsg_to_wkt2(code.into()).map(parse).unwrap_or_default();
    let depths_in = |unit| System { height_unit: Some(unit), is_depth: true, ..System::default() };
    let ground_in = |unit| System { ground_unit: Some(GroundUnit::Metres(unit)), ..System::default() };
    // The crate lacks the depths in feet, and the systems that the registry has withdrawn.
    match code {
        5614 | 8051 => depths_in(FOOT),
        6358 | 8053 => depths_in(US_SURVEY_FOOT),
        3359 | 6141 => ground_in(FOOT),
        2155 | 2194 | 2244 | 2245 | 2889 | 2890 | 3454 | 6200 | 6517 | 6997 | 26747 => ground_in(US_SURVEY_FOOT),
        26801..=26803 | 26811..=26813 | 32018 | 32029 | 32036 | 32074..=32077 => ground_in(US_SURVEY_FOOT),
        _ => System { radius: None, ..system },
    }
}

/// Each `KEYWORD["name", number`.
fn nodes<'a>(text: &'a str, keyword: &'a str) -> impl Iterator<Item = (&'a str, f64)> {
    text.split(keyword).skip(1).filter_map(|rest| {
        let mut parts = rest.splitn(3, '"').skip(1);
        let (name, after) = (parts.next()?, parts.next()?);
        Some((name, after.split([',', ']']).nth(1)?.trim().parse().ok()?))
    })
}

/// By a projection's name, in lower case.
pub fn stretch_named(name: &str) -> Option<Stretch> {
    let has = |words: &[&str]| words.iter().any(|word| name.replace('_', " ").contains(word));
    if has(&["mercator"]) && !has(&["transverse", "oblique"]) {
        Some(Stretch::Mercator)
    } else {
        has(&["equirectangular", "equidistant cylindrical", "plate carree", "simple cylindrical"])
            .then_some(Stretch::Equirectangular)
    }
}

fn of_arc_info(text: &str) -> System {
    let value =
        |key: &str| text.lines().find_map(|line| Some(line.trim().strip_prefix(key)?.trim())).unwrap_or_default();
    let ground_unit = match value("units") {
        "ds" => Some(GroundUnit::Degrees(1.0 / 3600.0)),
        _ if value("projection") == "geographic" => Some(GroundUnit::Degrees(1.0)),
        unit => unit_named(unit).map(GroundUnit::Metres),
    };
    System { ground_unit, height_unit: unit_named(value("zunits")), ..System::default() }
}
