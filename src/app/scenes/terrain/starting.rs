//! From the settings to one of the three kinds of ground.

use anyhow::Result;

use super::continent::Continent;
use super::land::Land;
use super::reading::{self, FILE, MAX_SIZE};
use super::whole::Whole;
use super::{Ground, Terrain, streamed};
use crate::formats::Progress;
use crate::formats::height_map::{HeightMap, Heights};
use crate::scenes::{Builder, Preview};
use crate::settings::common::{self, Rule};
use crate::settings::{Setting, Settings, Value, choices};

choices!(pub enum Generated for "land" { Mountains = "mountains", Continent = "continent" });
pub const LAND: Setting = Generated::Mountains
    .setting("Land")
    .help("What is made when there is no file: 12 km of mountains, or 1,000 km that are streamed")
    .rebuilds();

pub fn prepare(settings: &Settings, progress: &Progress) -> Result<Builder> {
    if settings.path(&FILE).is_none() && settings.is(Generated::Continent) {
        return Ok(continent(settings, progress));
    }
    let show = |map: HeightMap| {
        let mut settings = settings.clone();
        settings.choose(Rule::Error);
        if !settings.is_chosen(&common::ERROR) {
            settings.set(&common::ERROR, Value::Number(1.0));
        }
        let builder = whole(map, &settings, &Progress::default());
        progress.offer_preview(Preview { settings, builder });
    };
    Ok(of_heights(reading::read_map(settings, &show, progress)?, settings, progress))
}

pub fn describe(settings: &Settings, progress: &Progress) -> Result<(serde_json::Value, Builder)> {
    let heights = reading::read_map(settings, &|_| (), progress)?;
    Ok((reading::describe(&heights), of_heights(heights, settings, progress)))
}

fn of_heights(heights: Heights, settings: &Settings, progress: &Progress) -> Builder {
    let (pyramid, land) = match heights {
        Heights::Whole(map) => return whole(*map, settings, progress),
        Heights::Streamed(pyramid, summary) => (pyramid, Land::of(&summary, settings, progress)),
    };
    tell_of_rule(settings, progress);
    Box::new(move |context, settings| {
        Ok(Box::new(Terrain::new(context, settings, land, |land, uniform| {
            let look = (land, "scenes/terrain/streamed.wgsl");
            Ok((Ground::Streamed, streamed::surface(context, settings, look, uniform, move |id| pyramid.tile(id))?))
        })?))
    })
}

fn tell_of_rule(settings: &Settings, progress: &Progress) {
    if settings.is_chosen(&common::DETAIL) && !settings.is(Rule::Error) {
        progress.notice("streamed land always has its detail by error; --error says how much");
    }
}

fn whole(mut map: HeightMap, settings: &Settings, progress: &Progress) -> Builder {
    // A single row or column has no area, so it is doubled.
    let (width, height) = (map.width, map.height);
    if width.min(height) == 1 {
        map.resample(width.max(2), height.max(2), |x, y| (x.min(width - 1), y.min(height - 1)));
    }
    let (mut land, progress) = (Land::of(&map.summary(), settings, progress), progress.clone());
    map.reduce_to(settings.whole(&MAX_SIZE) as usize, &progress);
    Box::new(move |context, settings| {
        map.reduce_to(context.gpu.device.limits().max_texture_dimension_2d as usize, &progress);
        land.resize(map.size());
        Ok(Box::new(Terrain::new(context, settings, land, |land, uniform| {
            Whole::new(context, settings, (map, land), uniform).map(|(whole, surface)| (Ground::Whole(whole), surface))
        })?))
    })
}

fn continent(settings: &Settings, progress: &Progress) -> Builder {
    let continent = Continent::new(settings.whole(&common::SEED));
    let (land, home) = (Land::of(&Continent::summary(), settings, &Progress::default()), continent.first_view());
    tell_of_rule(settings, progress);
    Box::new(move |context, settings| {
        Ok(Box::new(Terrain::new(context, settings, land, |land, uniform| {
            let look = (land, "scenes/terrain/continent.wgsl");
            let surface = streamed::surface(context, settings, look, uniform, move |id| continent.tile(id))?;
            Ok((Ground::Continent(home), surface))
        })?))
    })
}
