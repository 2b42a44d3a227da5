//! Heights in an EXR. They often have a single channel, which the `image` crate does not take.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use exr::prelude::{FlatSamples, ReadChannels, ReadLayers};

use super::{HeightMap, Hints, check_size};
use crate::formats::Progress;

/// How likely a channel is to hold the heights; the least is best. A name may be a layer's, a dot, and a letter.
fn rank(name: &str) -> (usize, usize) {
    let name = name.to_lowercase();
    let letter = name.rsplit('.').next().unwrap_or_default();
    let says = ["height", "elev", "disp"].iter().position(|word| name.contains(word)).filter(|_| letter != "a");
    let by_letter = ["y", "r", "z", "g"].iter().position(|wanted| letter == *wanted);
    (says.unwrap_or(3), by_letter.unwrap_or(UNKNOWN + usize::from(letter == "a")))
}

const UNKNOWN: usize = 4;

pub fn read(path: &Path, hints: Hints, progress: &Progress) -> Result<HeightMap> {
    let damaged = |error: exr::error::Error| anyhow!("it is cut off, damaged or an unsupported kind of EXR ({error})");
    let headers = exr::meta::MetaData::read_from_file(path, false).map_err(damaged)?.headers;
    headers.iter().try_for_each(|header| check_size(header.layer_size.0, header.layer_size.1))?;
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels().all_layers();
    let layers = reader.all_attributes().non_parallel().from_file(path).map_err(damaged)?.layer_data;

    let mut channels = Vec::new();
    for layer in layers {
        let prefix = layer.attributes.layer_name.map_or(String::new(), |name| format!("{name}."));
        let named = layer.channel_data.list.into_iter().map(|channel| (format!("{prefix}{}", channel.name), channel));
        channels.extend(named.map(|(name, channel)| (name, layer.size, channel.sample_data)));
    }
    let names = channels.iter().take(16).map(|channel| channel.0.as_str()).collect::<Vec<_>>().join(", ");
    let is_allowed = |&k: &usize| hints.channel.is_none_or(|wanted| channels[k].0.eq_ignore_ascii_case(wanted));
    let chosen = (0..channels.len()).filter(is_allowed).min_by_key(|&k| rank(&channels[k].0));
    let (name, size, samples) =
        channels.swap_remove(chosen.with_context(|| format!("it has no such channel, only these: {names}"))?);
    let is_colour = |name: &str| ["R", "G", "B", "A"].contains(&name);
    if hints.channel.is_none() && !channels.iter().all(|other| is_colour(&other.0)) {
        progress.notice(format!("reading the channel {name} of {names}; --set channel= picks another"));
    }

    let mut samples = match samples {
        FlatSamples::F32(samples) => samples,
        other => other.values_as_f32().collect(),
    };
    ensure!(samples.len() == size.area(), "its channel {name} is subsampled");
    // Some programs leave the whole of the alpha channel at zero.
    let alpha = channels.iter().find(|other| other.0 == "A" && other.1 == size).map(|alpha| &alpha.2);
    if let Some(alpha) = alpha.filter(|alpha| alpha.values_as_f32().any(|opacity| opacity > 0.0)) {
        samples.iter_mut().zip(alpha.values_as_f32()).filter(|pair| pair.1 == 0.0).for_each(|pair| *pair.0 = f32::NAN);
    }
    Ok(HeightMap::new(size.0, size.1, samples, format!("EXR channel {name}")))
}
