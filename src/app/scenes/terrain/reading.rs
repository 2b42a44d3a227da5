//! The settings that say how a height map's file is read.

use anyhow::{Result, ensure};
use serde_json::json;

use super::{exporting, mountains};
use crate::formats::Progress;
use crate::formats::height_map::{
    self, Encoding, FOOT, Filling, GroundUnit, HeightMap, Heights, Hints, Summary, Window, Wishes,
};
use crate::settings::{Kind, Section, Setting, Settings, choices, common};

const fn for_reading(setting: Setting) -> Setting {
    setting.section(Section::File).rebuilds()
}

pub const FILE: Setting = for_reading(
    Setting::new("file", "Height map", Kind::Path, "")
        .help("A file, or a folder of adjacent ones. With none, the program makes land from the seed"),
);
pub const SPACING: Setting = for_reading(
    Setting::new("spacing", "Spacing", Kind::logarithmic(0.0, 10_000.0), "0")
        .help("The distance between samples, in the heights' units; 0 takes the file's, or a pleasing one"),
);
choices!(enum Coding for "encoding" {
    Auto = "auto",
    Grey = "grey",
    TerrainRgb = "terrain-rgb",
    Terrarium = "terrarium",
});
pub const ENCODING: Setting =
    for_reading(Coding::Auto.setting("Encoding").help("How a picture's colours hold heights"));
pub const RAW_SIZE: Setting = for_reading(
    Setting::new("raw_size", "Raw size", Kind::Size { max: height_map::MAX_SIDE as f64 }, "")
        .help("The size of a headerless file that is not square"),
);
choices!(enum Bits for "bits" { Auto = "auto", Eight = "8", Sixteen = "16", ThirtyTwo = "32" });
pub const BITS: Setting = for_reading(
    Bits::Auto.setting("Raw bits").help("A headerless file's samples: whole numbers of 8 or 16 bits, or 32-bit floats"),
);
choices!(enum ByteOrder for "byte_order" { Auto = "auto", Little = "little", Big = "big" });
pub const BYTE_ORDER: Setting =
    for_reading(ByteOrder::Auto.setting("Byte order").help("A headerless file's byte order"));
choices!(enum Sign for "sign" { Auto = "auto", Unsigned = "unsigned", Signed = "signed" });
pub const SIGN: Setting =
    for_reading(Sign::Auto.setting("Raw sign").help("Whether a headerless file's whole numbers can be negative"));
pub const NO_DATA: Setting = for_reading(
    Setting::new("nodata", "No-data value", Kind::Numbers { shape: "one number", count: (1, 1), limit: 3.5e38 }, "")
        .help("A value that marks a missing sample"),
);
pub const MAX_SIZE: Setting = for_reading(
    Setting::new("max_size", "Reduce to", Kind::whole(16, 16_384), "16384")
        .help("If you set it, a larger map is resampled to a half, a third, … of its side"),
);
choices!(enum Voids for "voids" { Auto = "auto", Fill = "fill", Empty = "empty" });
pub const VOIDS: Setting = for_reading(
    Voids::Auto.setting("Voids").help("Auto fills small voids, and leaves large ones and the map's outside empty"),
);
pub const CHANNEL: Setting = for_reading(
    Setting::new("channel", "Channel", Kind::Text { max_length: 255 }, "")
        .help("What holds the heights: an EXR's channel by its name, or a TIFF's band by its number"),
);
choices!(enum Ground for "ground_unit" { Auto = "auto", Degrees = "degrees", Metres = "metres", Feet = "feet" });
pub const GROUND_UNIT: Setting =
    for_reading(Ground::Auto.setting("Ground unit").help("The unit of the spacing that the file gives"));
choices!(enum Vertical for "height_unit" { Auto = "auto", Metres = "metres", Feet = "feet" });
pub const HEIGHT_UNIT: Setting =
    for_reading(Vertical::Auto.setting("Height unit").help("The unit of the file's heights"));

pub const REGION: Setting = for_reading(
    Setting::new(
        "region",
        "Region",
        Kind::Numbers { shape: "column,row,columns,rows", count: (4, 4), limit: height_map::MOST_SAMPLES as f64 },
        "",
    )
    .help("Only this part of the map, in samples from its north-west corner"),
);
choices!(enum Stream for "stream" { Auto = "auto", On = "on", Off = "off" });
pub const STREAM: Setting = for_reading(
    Stream::Auto.setting("Stream").help("Load tiles as the view needs them; auto does so above 8192 samples a side"),
);

fn wishes(settings: &Settings) -> Result<Wishes> {
    let region = settings.numbers(&REGION);
    ensure!(region.iter().all(|x| *x >= 0.0 && x.fract() == 0.0), "region must be whole numbers, and none below zero");
    let window = |[x, y, columns, rows]: [f32; 4]| Window {
        first: [x, y].map(|k| k as usize),
        size: [columns, rows].map(|k| k as usize),
    };
    let has_other_rule = settings.is_chosen(&common::DETAIL) && !settings.is(common::Rule::Error);
    Ok(Wishes {
        region: region.try_into().ok().map(window),
        streams: (!settings.is(Stream::Auto)).then(|| settings.is(Stream::On)),
        prefers_whole: has_other_rule || settings.is(Voids::Fill) || exporting::is_closed(settings),
        max_size: settings.is_chosen(&MAX_SIZE).then(|| settings.whole(&MAX_SIZE) as usize),
    })
}

/// If it needs a long pass, `show` gets small copies of it in the meantime.
pub fn read_map(settings: &Settings, show: &(dyn Fn(HeightMap) + Sync), progress: &Progress) -> Result<Heights> {
    let Some(path) = settings.path(&FILE) else {
        return Ok(Heights::Whole(mountains::generate(settings.whole(&common::SEED), progress)?.into()));
    };
    let hints = Hints {
        encoding: match settings.choice() {
            Coding::Auto => None,
            Coding::Grey => Some(Encoding::Grey),
            Coding::TerrainRgb => Some(Encoding::TerrainRgb),
            Coding::Terrarium => Some(Encoding::Terrarium),
        },
        size: settings.size(&RAW_SIZE).map(|size| size.map(|side| side as usize)),
        bits: settings.choice::<Bits>().word().parse().ok(),
        big_endian: (!settings.is(ByteOrder::Auto)).then(|| settings.is(ByteOrder::Big)),
        signed: (!settings.is(Sign::Auto)).then(|| settings.is(Sign::Signed)),
        void: settings.numbers(&NO_DATA).first().copied(),
        filling: match settings.choice() {
            Voids::Auto => Filling::SmallVoids,
            Voids::Fill => Filling::All,
            Voids::Empty => Filling::None,
        },
        channel: Some(settings.text(&CHANNEL).trim()).filter(|name| !name.is_empty()),
        ground_unit: match settings.choice() {
            Ground::Auto => None,
            Ground::Degrees => Some(GroundUnit::Degrees(1.0)),
            Ground::Metres => Some(GroundUnit::Metres(1.0)),
            Ground::Feet => Some(GroundUnit::Metres(FOOT)),
        },
        height_unit: match settings.choice() {
            Vertical::Auto => None,
            Vertical::Metres => Some(1.0),
            Vertical::Feet => Some(FOOT),
        },
    };
    height_map::open(path, hints, wishes(settings)?, show, progress)
}

pub fn describe(heights: &Heights) -> serde_json::Value {
    let (Summary { size: [width, height], min, max, missing, empty, format, layout, .. }, is_streamed) = match heights {
        Heights::Whole(map) => (map.summary(), false),
        Heights::Streamed(_, summary) => (summary.clone(), true),
    };
    // By way of text, which keeps whole numbers whole and 13.7 short.
    let [min, max] = [min, max].map(|x| x.to_string().parse::<serde_json::Value>().unwrap_or_default());
    json!({
        "kind": "heightmap", "width": width, "height": height, "min": min, "max": max, "missing": missing,
        "format": format, "spacing": layout.spacing, "empty": empty, "unit_in_metres": layout.unit,
        "turn": layout.turn.to_degrees(), "streamed": is_streamed,
    })
}
