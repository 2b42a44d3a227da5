//! The open sea: see `shaders/ocean/`.

mod spectrum;
mod state;
mod waves;

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

pub use spectrum::Weather;

use self::spectrum::{CASCADES, SIDE, turned};
use self::state::{MOST_SPLASHES, Sea};
use self::waves::{ROWS, Waves};
use super::{Body, Geometry};
use crate::gpu::SurfaceContext;
use crate::linker::Module;
use crate::world::store::{Kind, Program, Record, Role, Store};
use crate::{Detail, Domain, Error};

/// As in `sea.wgsl` and `splashes.wgsl`.
const PATCH_WIDTH: f32 = 32_768.0;
const SPLASH_SECONDS: f64 = 4.0;
const RING_HEIGHT: f32 = 0.028;
/// Higher than any weather's waves reach.
const HIGHEST: f32 = 512.0;

type Texel = [f32; 4];

/// Wind-driven waves on deep water, 65 km across, in metres with y up: a spectrum, and an FFT of it in three cascades.
///
/// [Add](crate::World::add) a reference to it to a world, and [advance](Self::advance_to) it once a frame. It is then
/// a shape like any other, by [`Detail::Error`] or [`Detail::Tolerance`], with motion and with
/// [queries](crate::World::cast) that allow for the waves' sideways shift. Its bound is statistical, and fails at fewer
/// than one point in ten million. The world's output must be [`Buffers`](crate::Output::Buffers).
///
/// A vertex's `uv` is its *rest*: the x and z where that water would lie in a calm, from [the centre](Self::centre).
pub struct Ocean {
    /// The x and z that its patches lie around. To sail for ever, keep it at the view's
    /// [origin](crate::View::origin). The waves do not move with it.
    pub centre: [f64; 2],
    /// Whether slopes and foam are made for [`wgsl`](Self::wgsl), as they are by default.
    pub shades: bool,
    /// Another rule to split it by, in an encode that is by error.
    #[doc(hidden)]
    pub rule: Option<Detail>,
    context: SurfaceContext,
    weather: Weather,
    sea: Sea,
    waves: Waves,
    /// The newest first: each one's rest in the world, its size, and when it began.
    splashes: VecDeque<([f64; 2], f32, f64)>,
    seconds: Option<f64>,
    link: Arc<Link>,
}

/// What a world's shape knows of its ocean: the centre at the last advance.
#[derive(Default)]
pub struct Link(Mutex<[f64; 2]>);

impl Link {
    pub fn centre(&self) -> [f64; 3] {
        let [x, z] = *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        [x, 0.0, z]
    }
}

fn check(weather: &Weather) -> Result<(), Error> {
    let checks = [
        ((0.0..=60.0).contains(&weather.wind), "wind", "0 to 60"),
        (weather.heading.abs() <= 1e6, "heading", "-1e6 to 1e6"),
        ((1.0..=1e8).contains(&weather.fetch), "fetch", "1 to 1e8"),
        ((0.0..=30.0).contains(&weather.swell), "swell", "0 to 30"),
        ((0.0..=4.0).contains(&weather.choppiness), "choppiness", "0 to 4"),
    ];
    checks
        .into_iter()
        .find(|check| !check.0)
        .map_or(Ok(()), |(_, field, range)| Err(Error::InvalidConfig { field, range }))
}

impl Ocean {
    /// It is calm until its first advance.
    ///
    /// # Errors
    /// If the weather is out of range.
    pub fn new(context: &SurfaceContext, weather: Weather) -> Result<Self, Error> {
        check(&weather)?;
        let (own, waves) = (weather.waves(), Waves::new(context));
        waves.set(context, &own);
        let mut ocean = Self {
            centre: [0.0; 2],
            shades: true,
            rule: None,
            context: context.clone(),
            weather,
            sea: Sea::new(&weather, &own),
            waves,
            splashes: VecDeque::new(),
            seconds: None,
            link: Arc::default(),
        };
        ocean.sea.rule = Detail::Error(1.0).parts().0;
        ocean.waves.describe(context, &ocean.sea);
        Ok(ocean)
    }

    /// The current one.
    pub fn weather(&self) -> Weather {
        self.weather
    }

    /// It shows from the next advance on. A change takes the CPU some tens of milliseconds.
    ///
    /// # Errors
    /// If the weather is out of range.
    pub fn set_weather(&mut self, weather: Weather) -> Result<(), Error> {
        check(&weather)?;
        if std::mem::replace(&mut self.weather, weather) != weather {
            let own = weather.waves();
            self.waves.set(&self.context, &own);
            let first_row = self.sea.first_row;
            self.sea = Sea::new(&weather, &own);
            self.sea.first_row = first_row;
        }
        Ok(())
    }

    /// Rings that spread for four seconds from `began` on, around a `rest`: a hit's `uv` plus the centre. They are part
    /// of the surface. At a `size` of 1 they are 3 cm high and 40 cm apart. The newest 48 are kept.
    ///
    /// # Errors
    /// If a number is not finite, or the size is not from 0.01 to 100.
    pub fn splash(&mut self, rest: [f64; 2], size: f32, began: f64) -> Result<(), Error> {
        if !(rest.iter().chain([&began]).all(|x| x.is_finite()) && (0.01..=100.0).contains(&size)) {
            return Err(Error::Unusable { what: "splash", problem: "it must be finite, with a size from 0.01 to 100" });
        }
        self.splashes.push_front((rest, size, began));
        self.splashes.truncate(MOST_SPLASHES);
        Ok(())
    }

    /// Records the passes that find the waves at a time, which may be any. Foam builds up and fades from one call to
    /// the next, and motion counts from the last.
    ///
    /// # Errors
    /// If the time or the centre is not finite.
    pub fn advance_to(&mut self, encoder: &mut wgpu::CommandEncoder, seconds: f64) -> Result<(), Error> {
        self.advance_to_timed(encoder, seconds, None)
    }

    /// [`advance_to`](Self::advance_to), with timestamp queries around its pass.
    ///
    /// # Errors
    /// As for `advance_to`.
    pub fn advance_to_timed(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        seconds: f64,
        timestamps: Option<wgpu::ComputePassTimestampWrites>,
    ) -> Result<(), Error> {
        if !self.centre.iter().chain([&seconds]).all(|x| x.abs() < 1e12) {
            return Err(Error::Unusable { what: "ocean", problem: "its time and its centre must be finite" });
        }
        let (sea, last) = (&mut self.sea, self.seconds.replace(seconds));
        self.splashes.retain(|splash| seconds - splash.2 < SPLASH_SECONDS);
        (sea.splashes, sea.splashed) = ([[0.0; 4]; MOST_SPLASHES], 0.0);
        for (slot, &(rest, size, began)) in
            sea.splashes.iter_mut().zip(self.splashes.iter().filter(|own| own.2 <= seconds))
        {
            let age = (seconds - began) as f32;
            *slot = [(rest[0] - self.centre[0]) as f32, (rest[1] - self.centre[1]) as f32, age, size];
            sea.splashed += RING_HEIGHT * size * (-0.6 * age).exp();
        }
        sea.move_centre(self.centre);
        *self.link.0.lock().unwrap_or_else(PoisonError::into_inner) = self.centre;
        (sea.rule, sea.amount) = self.rule.unwrap_or(Detail::Error(1.0)).parts();
        sea.seconds = last.map_or(0.0, |last| (seconds - last).abs() as f32);
        // The first has no past but itself.
        for (shades, timestamps) in [(false, None), (self.shades, timestamps)].into_iter().skip(last.is_some().into()) {
            sea.first_row = ROWS - sea.first_row;
            self.waves.find(&self.context, encoder, sea, seconds, shades, timestamps);
        }
        Ok(())
    }

    /// WGSL for your fragment shader, with the ocean's [bind group](Self::bind_group) as `group`.
    ///
    /// ```wgsl
    /// let waves = patchwave_ocean_waves(in.uv); // normal: vec3f, roughness: f32, foam: f32
    /// ```
    ///
    /// `docs/ocean.md` has the rest.
    pub fn wgsl(&self, group: u32) -> String {
        // It may stand beside a world's, which has some of the same files.
        Module { prefixed: true, ..Module::of("ocean/waves.wgsl").with("SEA_GROUP", group) }
            .text()
            .replace("patchwave_impl_", "patchwave_impl_ocean_")
            .replace("PatchwaveImpl", "PatchwaveImplOcean")
            .replace("PATCHWAVE_IMPL_", "PATCHWAVE_IMPL_OCEAN_")
    }

    /// For your pipeline's layout.
    pub fn bind_group_layout(&self) -> &wgpu::BindGroupLayout {
        &self.waves.group.layout
    }

    /// It stays the same.
    pub fn bind_group(&self) -> &wgpu::BindGroup {
        &self.waves.group.raw
    }

    /// The texture of its control points; and from all its texels, those points of each cascade, in rows.
    #[doc(hidden)]
    pub fn control_points(&self) -> (&wgpu::TextureView, impl Fn(&[Texel]) -> Vec<[f32; 3]>) {
        let placed = |(index, shift): (usize, &[f32; 4])| {
            let ((width, turn), at) = (CASCADES[index / (SIDE * SIDE)], [index % SIDE, index / SIDE % SIDE]);
            let rest = turned(at.map(|k| k as f64 * width / SIDE as f64), turn);
            [rest[0] as f32 + shift[0], shift[2], rest[1] as f32 + shift[1]]
        };
        let first = self.sea.first_row as usize * SIDE;
        (&self.waves.points, move |texels| {
            texels[first..][..ROWS as usize * SIDE].iter().enumerate().map(placed).collect()
        })
    }

    pub(super) fn lay_out(&self, store: &mut Store) -> Result<Body, Error> {
        let record = Record::new(Kind::CustomQuads, 4);
        let (block, [clusters]) = store.allocate([record.bounds_items()])?;
        let corner = |side: f32| [side * (PATCH_WIDTH + HIGHEST), side * HIGHEST, side * (PATCH_WIDTH + HIGHEST), 0.0];
        store.pool.write(clusters, &[-1.0, 1.0].map(corner).repeat(record.bounds_items() / 2));
        let bindings = Some((self.bind_group_layout(), Some(self.bind_group())));
        let program = Program::new(&store.context, "", (Role::Ocean, Domain::Quad), bindings);
        let record = Record { clusters, batch: program.first_batch, ..record };
        let body = Body::new(Kind::CustomQuads, record, vec![block], Geometry::Ocean(self.link.clone()));
        Ok(Body { program: Some(program), ..body })
    }
}

impl std::fmt::Debug for Ocean {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Ocean").field("weather", &self.weather).field("centre", &self.centre).finish_non_exhaustive()
    }
}
