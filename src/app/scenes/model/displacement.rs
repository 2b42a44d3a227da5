//! What displaces a model: the user's map or function, or else the maps that its materials name.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use glam::Vec2;
use patchwave::{DisplacementFunction, DisplacementMap, Shape, ShapeId, Space};

use crate::formats::channels::Channels;
use crate::formats::model::maps::{Texels, Tile};
use crate::formats::{Progress, height_map, text, udim};
use crate::render::Drawing;
use crate::settings::common::Colouring;
use crate::settings::{Condition, Kind, Section, Setting, Settings, choices};

pub const DISPLACEMENT: Setting = Setting::new("displacement", "Displacement", Kind::Path, "")
    .help("A map of heights or vectors to lay over the model, a set of UDIM tiles, or a function in a .wgsl file")
    .section(Section::File)
    .rebuilds();
pub const HEIGHT: Setting =
    beside_it(Setting::new("displacement_height", "Its height", Kind::linear(-0.2, 0.2), "0.02"))
        .help("The displacement map's whole range, as a share of the model's size");
const NUMBER: Kind = Kind::Numbers { shape: "one number", count: (1, 1), limit: 1e12 };
pub const SCALE: Setting = beside_it(Setting::new("displacement_scale", "Its scale", NUMBER, ""))
    .help("The offset for a texel of 1, in the model's units; it takes the place of the height")
    .rebuilds();
pub const MIDLEVEL: Setting = beside_it(Setting::new("displacement_midlevel", "Its mid-level", NUMBER, ""))
    .help("The texel that stays on the surface, where whole numbers run from 0 to 1")
    .rebuilds();
choices!(enum Axes for "displacement_space" {
    Auto = "auto",
    Normal = "normal",
    Object = "object",
    Tangent = "tangent",
    TangentYUp = "tangent_y_up",
});
pub const SPACE: Setting = beside_it(Axes::Auto.setting("Its space"))
    .help("Heights along the normal, or vectors: in the model's axes, or in tangent space with blue or with green outward")
    .rebuilds();

const fn beside_it(setting: Setting) -> Setting {
    setting.section(Section::File).shown_when(Condition::Given(DISPLACEMENT.name))
}

pub enum Form {
    /// One set of tiles for every face.
    Map(Vec<Tile>),
    /// A set for each of the model's reliefs.
    ByMaterial(Vec<Vec<Tile>>),
    Function(String),
}

pub struct Displacement {
    pub form: Form,
    /// Whether its numbers span 1, and follow `HEIGHT`. If not, they are in the model's units.
    pub is_share: bool,
}

struct Read {
    tile: Tile,
    /// The number that stands for 1, if they are whole numbers.
    full_scale: Option<f32>,
}

fn read_tile(number: Option<u32>, path: &Path, axes: Axes, progress: &Progress) -> Result<Read> {
    let in_file = || format!("cannot read {}", path.display());
    let space = match axes {
        Axes::Object => Space::Object,
        Axes::Tangent | Axes::TangentYUp => Space::Tangent,
        Axes::Auto | Axes::Normal => {
            // Tiles are read side by side, so one bar serves them all.
            let own = Progress::default();
            let mut map = height_map::read(path, Default::default(), &own)?;
            map.reduce_to(16_384, &own);
            own.take_notices().into_iter().for_each(|notice| progress.notice(notice));
            progress.note_inputs(own.inputs());
            let advice = "--set displacement_space=object or tangent reads them as vectors, and normal as heights";
            match map.full_scale {
                _ if !map.is_in_colour || axes == Axes::Normal => {}
                Some(255.0) => progress.notice(format!("the channels of {} differ; {advice}", path.display())),
                _ => bail!("the channels of {} differ; {advice}", path.display()),
            }
            let (size, full_scale) = ([map.width as u32, map.height as u32], map.full_scale);
            return Ok(Read { tile: Tile::new(number, size, Texels::Heights(map.samples)), full_scale });
        }
    };
    let channels = text::read_bytes(path, 1 << 32).and_then(|bytes| Channels::decode(&bytes)).with_context(in_file)?;
    let [x, y, z, ..] = &channels.planes[..] else {
        bail!("{} has one channel, and vectors need three", path.display())
    };
    let (y, z) = if axes == Axes::TangentYUp { (z, y) } else { (y, z) };
    let vectors = x.iter().zip(y).zip(z).map(|((&x, &y), &z)| [x, y, z]).collect();
    Ok(Read {
        tile: Tile::new(number, channels.size, Texels::Vectors(vectors, space)),
        full_scale: (!channels.is_float).then_some(1.0),
    })
}

/// Runs `work` on each item, on all cores.
fn on_all_cores<T: Send, R: Send>(items: &mut [T], work: impl Fn(&mut T) -> R + Sync) -> Vec<R> {
    let share = items.len().div_ceil(std::thread::available_parallelism().map_or(1, usize::from).min(8));
    std::thread::scope(|scope| {
        let parts: Vec<_> = items
            .chunks_mut(share)
            .map(|part| scope.spawn(|| part.iter_mut().map(&work).collect::<Vec<_>>()))
            .collect();
        parts
            .into_iter()
            .flat_map(|part| part.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}

fn range_of(numbers: &[f32]) -> [f32; 2] {
    numbers
        .iter()
        .fold([f32::MAX, f32::MIN], |[low, high], &x| [if x < low { x } else { low }, if x > high { x } else { high }])
}

impl Displacement {
    /// The user's file, if there is one.
    pub fn read(settings: &Settings, progress: &Progress) -> Result<Option<Self>> {
        let Some(path) = settings.path(&DISPLACEMENT) else { return Ok(None) };
        if crate::output::extension(path) == "wgsl" {
            let text = text::read(path, 1 << 20).with_context(|| format!("cannot read {}", path.display()))?;
            return Ok(Some(Self { form: Form::Function(text), is_share: false }));
        }
        let (mut files, done) = (udim::paths(path), std::sync::atomic::AtomicU32::new(0));
        progress.note_inputs(files.iter().map(|file| &file.1));
        let (count, axes) = (files.len() as f32, settings.choice());
        progress.report("Reading the displacement", 0.0);
        let read = on_all_cores(&mut files, |(number, path)| {
            let mut read = read_tile(*number, path, axes, progress)?;
            let finished = done.fetch_add(1, std::sync::atomic::Ordering::Relaxed) + 1;
            progress.report("Reading the displacement", finished as f32 / count);
            let range = range_of(read.tile.numbers()).map(|end| end / read.full_scale.unwrap_or(1.0));
            anyhow::Ok((read, range))
        });
        let (mut read, ranges): (Vec<_>, Vec<_>) = read.into_iter().collect::<Result<_>>()?;
        let ([low, high], is_float) = (range_of(ranges.as_flattened()), read[0].full_scale.is_none());
        ensure!(
            read.iter().all(|own| own.full_scale.is_none() == is_float),
            "some tiles of {} hold floats, and some do not",
            path.display()
        );

        let has_vectors = !matches!(axes, Axes::Auto | Axes::Normal);
        let [scale, midlevel] = [SCALE, MIDLEVEL].map(|setting| settings.numbers(&setting).first().copied());
        let is_share = scale.is_none() && !(has_vectors && is_float);
        let zero = midlevel.unwrap_or(match (is_float, has_vectors) {
            (false, true) => 0.5,
            (false, false) if is_share => low,
            _ => 0.0,
        });
        // A flat map has no range but its distance from zero.
        let range = if high > low { high - low } else { (high - zero).abs().max(f32::MIN_POSITIVE) };
        on_all_cores(&mut read, |Read { tile, full_scale }| {
            let (full, range) = (full_scale.unwrap_or(1.0), if is_share { range } else { 1.0 });
            tile.numbers().iter_mut().for_each(|number| *number = (*number / full - zero) / range);
        });
        Ok(Some(Self { form: Form::Map(read.into_iter().map(|read| read.tile).collect()), is_share }))
    }

    /// One map of heights from 0 to 1.
    pub fn of_heights(size: [u32; 2], heights: Vec<f32>) -> Self {
        Self { form: Form::Map(vec![Tile::new(None, size, Texels::Heights(heights))]), is_share: true }
    }

    pub fn sets(&self) -> &[Vec<Tile>] {
        match &self.form {
            Form::Map(tiles) => std::slice::from_ref(tiles),
            Form::ByMaterial(sets) => sets,
            Form::Function(_) => &[],
        }
    }

    pub fn has(&self, space: Space) -> bool {
        self.sets().iter().flatten().any(|tile| matches!(tile.texels, Texels::Vectors(_, own) if own == space))
    }

    /// The height of the first map's texel that holds a place.
    pub fn at(&self, uv: Vec2) -> Option<f32> {
        let Tile { size, texels: Texels::Heights(heights), .. } = self.sets().first()?.first()? else { return None };
        let [x, y] = [(uv.x, size[0]), (uv.y, size[1])].map(|(t, side)| ((t * side as f32) as u32).min(side - 1));
        Some(heights[(y * size[0] + x) as usize])
    }

    pub fn scaling(&self) -> Scaling {
        let is_function = matches!(self.form, Form::Function(_));
        let has_heights = !is_function && !self.has(Space::Object) && !self.has(Space::Tangent);
        Scaling {
            is_share: self.is_share,
            is_in_meshes_units: matches!(self.form, Form::ByMaterial(_)),
            has_heights,
            is_function,
        }
    }

    /// Calls `add` with `shape` displaced. If there is a `first` shape, that one holds the maps for all. `reliefs` has
    /// a number for each face, and `shapes` says how many share a function's samples.
    pub fn displace<T>(
        &self,
        shape: Shape,
        first: Option<ShapeId>,
        reliefs: &[u32],
        shapes: usize,
        add: impl FnOnce(Shape) -> T,
    ) -> T {
        let is_by_material = matches!(self.form, Form::ByMaterial(_));
        let tiles = (0..).zip(self.sets()).flat_map(|(number, tiles)| tiles.iter().map(move |tile| (number, tile)));
        let maps: Vec<_> = tiles
            .map(|(number, tile)| if is_by_material { map_of(tile).for_material(number) } else { map_of(tile) })
            .collect();
        macro_rules! displaced {
            ($shape:ident) => {
                Shape::from(match (first, &self.form, self.sets().first().map(Vec::as_slice)) {
                    (Some(first), Form::ByMaterial(_), _) => {
                        $shape.with_displacement_of(first).with_face_materials(reliefs)
                    }
                    (Some(first), ..) => $shape.with_displacement_of(first),
                    (_, Form::Function(text), _) => $shape.with_displacement_function(
                        DisplacementFunction::new(text).with_samples((1 << 21) / shapes.isqrt() as u32),
                    ),
                    (_, Form::ByMaterial(_), _) => $shape.with_displacement_maps(&maps).with_face_materials(reliefs),
                    (.., Some([Tile { size, texels: Texels::Heights(heights), repeats: true, .. }])) => {
                        $shape.with_displacement(*size, heights)
                    }
                    _ => $shape.with_displacement_maps(&maps),
                })
            };
        }
        add(match shape {
            Shape::TriangleMesh(mesh) => displaced!(mesh),
            Shape::SubdivisionCage(cage) => displaced!(cage),
            Shape::BezierPatches(patches) => displaced!(patches),
            other => other,
        })
    }
}

fn map_of(tile: &Tile) -> DisplacementMap<'_> {
    let map = match &tile.texels {
        Texels::Heights(heights) => DisplacementMap::heights(tile.size, heights),
        Texels::Vectors(vectors, space) => DisplacementMap::vectors(tile.size, vectors, *space),
    };
    let corners = tile.corners.map(Into::into);
    if tile.repeats { map.with_corners(corners) } else { map.as_tile(corners) }
}

/// What a running scene keeps of its displacement.
#[derive(Clone, Copy)]
pub struct Scaling {
    is_share: bool,
    /// If not, an instance that is enlarged has no higher relief.
    pub is_in_meshes_units: bool,
    has_heights: bool,
    pub is_function: bool,
}

impl Scaling {
    /// What a number of 1 comes to, on a model of this `size`.
    pub fn scale(self, settings: &Settings, size: f32) -> f32 {
        if self.is_share {
            settings.number(&HEIGHT) * size
        } else {
            settings.numbers(&SCALE).first().copied().unwrap_or(1.0)
        }
    }

    /// `drawing`, with normals from the map at each pixel where the look has a use for them.
    pub fn bumped(self, drawing: Drawing, settings: &Settings) -> Drawing {
        let is_shaded = !settings.is_plain() && settings.is(Colouring::Material);
        Drawing { vertex: drawing.vertex.with("BUMPED_BY_PIXEL", is_shaded && self.has_heights), ..drawing }
    }
}
