//! Heights in an EXR. They often have a single channel, which the `image` crate does not take.

use std::io::{BufRead, BufReader, Cursor, Seek};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use exr::prelude::{FlatSamples, ReadChannels, ReadLayers};

use super::{HeightMap, Hints, check_size, differ};
use crate::formats::Progress;
use crate::formats::channels::Channels;

/// How likely a channel is to hold the heights; the least is best. A name may be a layer's, a dot, and a letter.
fn rank(name: &str) -> (usize, usize) {
    let name = name.to_lowercase();
    let letter = name.rsplit('.').next().unwrap_or_default();
    let says = ["height", "elev", "disp"].iter().position(|word| name.contains(word)).filter(|_| letter != "a");
    let by_letter = ["y", "r", "z", "g"].iter().position(|wanted| letter == *wanted);
    (says.unwrap_or(3), by_letter.unwrap_or(UNKNOWN + usize::from(letter == "a")))
}

const UNKNOWN: usize = 4;

/// Each channel's name, size and samples.
fn all_channels(mut file: impl BufRead + Seek) -> Result<Vec<(String, exr::math::Vec2<usize>, FlatSamples)>> {
    let damaged = |error: exr::error::Error| anyhow!("it is cut off, damaged or an unsupported kind of EXR ({error})");
    let headers = exr::meta::MetaData::read_from_buffered(&mut file, false).map_err(damaged)?.headers;
    headers.iter().try_for_each(|header| check_size(header.layer_size.0, header.layer_size.1))?;
    file.rewind()?;
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels().all_layers();
    let layers = reader.all_attributes().non_parallel().from_buffered(file).map_err(damaged)?.layer_data;

    let mut channels = Vec::new();
    for layer in layers {
        let prefix = layer.attributes.layer_name.map_or(String::new(), |name| format!("{name}."));
        let named = layer.channel_data.list.into_iter().map(|channel| (format!("{prefix}{}", channel.name), channel));
        channels.extend(named.map(|(name, channel)| (name, layer.size, channel.sample_data)));
    }
    Ok(channels)
}

fn floats(samples: FlatSamples) -> Vec<f32> {
    match samples {
        FlatSamples::F32(samples) => samples,
        other => other.values_as_f32().collect(),
    }
}

/// Where red, green and blue are, or x, y and z.
fn triple(channels: &[(String, exr::math::Vec2<usize>, FlatSamples)]) -> Option<[usize; 3]> {
    let find = |letter: char| {
        channels
            .iter()
            .position(|own| own.0.rsplit('.').next().is_some_and(|end| end.eq_ignore_ascii_case(&letter.to_string())))
    };
    [['r', 'g', 'b'], ['x', 'y', 'z']].into_iter().find_map(|[a, b, c]| Some([find(a)?, find(b)?, find(c)?]))
}

/// Those three, or else the one that is likeliest to hold heights.
pub fn planes(bytes: &[u8]) -> Result<Channels> {
    let mut channels = all_channels(Cursor::new(bytes))?;
    let alone = (0..channels.len()).min_by_key(|&k| rank(&channels[k].0)).context("it has no channels")?;
    let chosen = triple(&channels).map_or(vec![alone], Vec::from);
    let size = channels[chosen[0]].1;
    let planes =
        chosen.into_iter().map(|k| floats(std::mem::replace(&mut channels[k].2, FlatSamples::F32(Vec::new()))));
    Ok(Channels { size: [size.0 as u32, size.1 as u32], planes: planes.collect(), is_float: true })
}

pub fn read(path: &Path, hints: Hints, progress: &Progress) -> Result<HeightMap> {
    let mut channels = all_channels(BufReader::new(std::fs::File::open(path)?))?;
    let is_in_colour = triple(&channels).is_some_and(|[red, green, blue]| {
        let [red, green, blue] = [red, green, blue].map(|k| channels[k].2.values_as_f32());
        red.zip(green).zip(blue).any(|((red, green), blue)| differ([red, green, blue]))
    });
    let names = channels.iter().take(16).map(|channel| channel.0.as_str()).collect::<Vec<_>>().join(", ");
    let is_allowed = |&k: &usize| hints.channel.is_none_or(|wanted| channels[k].0.eq_ignore_ascii_case(wanted));
    let chosen = (0..channels.len()).filter(is_allowed).min_by_key(|&k| rank(&channels[k].0));
    let (name, size, samples) =
        channels.swap_remove(chosen.with_context(|| format!("it has no such channel, only these: {names}"))?);
    let is_colour = |name: &str| ["R", "G", "B", "A"].contains(&name);
    if hints.channel.is_none() && !channels.iter().all(|other| is_colour(&other.0)) {
        progress.notice(format!("reading the channel {name} of {names}; --set channel= picks another"));
    }

    let mut samples = floats(samples);
    ensure!(samples.len() == size.area(), "its channel {name} is subsampled");
    // Some programs leave the whole of the alpha channel at zero.
    let alpha = channels.iter().find(|other| other.0 == "A" && other.1 == size).map(|alpha| &alpha.2);
    if let Some(alpha) = alpha.filter(|alpha| alpha.values_as_f32().any(|opacity| opacity > 0.0)) {
        samples.iter_mut().zip(alpha.values_as_f32()).filter(|pair| pair.1 == 0.0).for_each(|pair| *pair.0 = f32::NAN);
    }
    Ok(HeightMap { is_in_colour, ..HeightMap::new(size.0, size.1, samples, format!("EXR channel {name}")) })
}
