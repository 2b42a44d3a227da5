//! A surface's world, and its views.

use anyhow::Result;
use patchwave::{Detail, Domain, Memory, Output, Shape, ShapeId, Statistics, View, ViewId, World, WorldConfig};

use super::{Habits, OwnShape};
use crate::render::{Bind, Context, Group, Slotted};
use crate::settings::Settings;
use crate::settings::common::{self, Partitioning};

pub struct Views {
    pub world: World,
    pub shapes: Vec<ShapeId>,
    /// The camera's. Shadow maps draw it too, unless they have the `light`'s.
    pub view: ViewId,
    /// The second pass of its occlusion culling, in a frame that has any.
    pub rest: Option<ViewId>,
    pub light: ViewId,
    /// The matrix that occluders are drawn with, and its bind group.
    pub camera: (wgpu::Buffer, Group),
    pub domain: Domain,
    /// What the camera's view was last encoded for.
    pub last: Option<(View, Detail)>,
    /// See [`Habits::output`].
    has_room: bool,
}

/// The two passes of occlusion culling as one frame. The counts of what was culled are the first's.
fn together(mut first: Statistics, rest: Statistics) -> Statistics {
    first.visible_patches += rest.visible_patches;
    first.primitives += rest.primitives;
    first.pieces += rest.pieces;
    first.levels = std::array::from_fn(|level| first.levels[level] + rest.levels[level]);
    first.scale = first.scale.min(rest.scale);
    first.over_budget |= rest.over_budget;
    first.over_capacity |= rest.over_capacity;
    first.at_split_limit |= rest.at_split_limit;
    first.is_growing |= rest.is_growing;
    first.is_incomplete |= rest.is_incomplete;
    first
}

impl Views {
    /// The first frame picks the output.
    fn config(settings: &Settings) -> WorldConfig {
        let mut config = WorldConfig::default();
        (config.output, config.partition) = (Output::Patterns, Some(settings.choice::<Partitioning>().into()));
        config.memory = Memory::Limited {
            capacity: settings.whole(&common::CAPACITY) << 20,
            max_pieces: settings.whole(&common::MAX_PIECES) as u32,
            grows: settings.flag(&common::GROW),
        };
        config
    }

    /// One shape that stands once.
    pub fn of_one(context: &Context, settings: &Settings, shape: Shape) -> Result<Self> {
        let domain = if matches!(shape, Shape::TriangleMesh(_)) { Domain::Tri } else { Domain::Quad };
        let (world, shape) = World::of_one_shape(&context.surfaces, Self::config(settings), shape, 1)?;
        Self::primed(context, world, vec![shape], domain)
    }

    pub fn of_own(context: &Context, settings: &Settings, own: &OwnShape) -> Result<Self> {
        let mut config = Self::config(settings);
        if let Memory::Limited { max_pieces, .. } = &mut config.memory {
            *max_pieces = 0;
        }
        let (world, shape) = World::of_live_rule(&context.surfaces, config, own.domain, own.patches)?;
        Self::primed(context, world, vec![shape], own.domain)
    }

    /// `fill` adds the shapes.
    pub fn of_many(
        context: &Context,
        settings: &Settings,
        fill: impl FnOnce(&mut World) -> Result<Vec<ShapeId>>,
    ) -> Result<Self> {
        let mut world = World::new(&context.surfaces, Self::config(settings))?;
        let shapes = fill(&mut world)?;
        Self::primed(context, world, shapes, Domain::Quad)
    }

    fn primed(context: &Context, mut world: World, shapes: Vec<ShapeId>, domain: Domain) -> Result<Self> {
        let view = world.add_view();
        world.prime(view)?;
        let matrix = context.gpu.slots("occluders' view", 1);
        let group = context.gpu.group("occluders' view", &[Bind::Slot(&matrix)]).at_slot(0);
        let light = world.add_view();
        Ok(Self { world, shapes, view, rest: None, light, camera: (matrix, group), domain, last: None, has_room: true })
    }

    /// Those that hold the camera's picture.
    pub fn views(&self) -> impl Iterator<Item = ViewId> + use<> {
        [self.view].into_iter().chain(self.rest)
    }

    /// The newest that have arrived, for both passes together.
    pub fn statistics(&mut self) -> Option<Statistics> {
        self.views().filter_map(|view| self.world.statistics(view)).reduce(together)
    }

    /// The last frame's. Waits for the GPU.
    pub fn read_statistics(&self) -> Result<Statistics, patchwave::Error> {
        let first = self.world.read_statistics(self.view)?;
        self.rest.map_or(Ok(first), |rest| Ok(together(first, self.world.read_statistics(rest)?)))
    }

    pub fn configure(&mut self, settings: &Settings, habits: Habits, budget: u32) -> Result<()> {
        let (mut config, last) = (self.world.config(), self.statistics());
        config.partition = Some(settings.choice::<Partitioning>().into());
        (config.budget, config.morph) = (budget, settings.flag(&common::MORPH));
        config.simplifies = settings.flag(&common::CULL);
        (config.output, config.shares_vertices) =
            habits.output(settings, self.world.patch_count(), last, &mut self.has_room);
        // The device's buffers may be too small for so many vertices.
        self.world.reconfigure(config).or_else(|_| {
            config.output = Output::Patterns;
            Ok(self.world.reconfigure(config)?)
        })
    }

    pub fn drawing_group(&self) -> Group {
        let raw = self.world.bind_group(self.view).expect("the view was primed").clone();
        Group { layout: self.world.bind_group_layout().clone(), raw, offset: None }
    }
}
