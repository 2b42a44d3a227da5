//! Shapes of the library's: a world, and the one view of it that the camera and the shadow maps draw.

use anyhow::Result;
use patchwave::{Domain, Memory, Output, Shape, ShapeId, ViewId, World, WorldConfig};

use super::Habits;
use crate::render::{Context, Group};
use crate::settings::Settings;
use crate::settings::common::{self, Partitioning};

pub struct LibrarySurface {
    pub world: World,
    pub shapes: Vec<ShapeId>,
    pub view: ViewId,
    pub domain: Domain,
    pub max_pieces: u32,
}

impl LibrarySurface {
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
        Self::primed(world, vec![shape], domain, settings)
    }

    /// `fill` adds the shapes.
    pub fn of_many(
        context: &Context,
        settings: &Settings,
        fill: impl FnOnce(&mut World) -> Result<Vec<ShapeId>>,
    ) -> Result<Self> {
        let mut world = World::new(&context.surfaces, Self::config(settings))?;
        let shapes = fill(&mut world)?;
        Self::primed(world, shapes, Domain::Quad, settings)
    }

    fn primed(mut world: World, shapes: Vec<ShapeId>, domain: Domain, settings: &Settings) -> Result<Self> {
        let view = world.add_view();
        world.prime(view)?;
        Ok(Self { world, shapes, view, domain, max_pieces: settings.whole(&common::MAX_PIECES) as u32 })
    }

    pub fn configure(&mut self, settings: &Settings, habits: Habits, budget: u32) -> Result<()> {
        let (mut config, last) = (self.world.config(), self.world.statistics(self.view));
        config.partition = Some(settings.choice::<Partitioning>().into());
        (config.budget, config.morph) = (budget, settings.flag(&common::MORPH));
        (config.output, config.shares_vertices) = habits.output(settings, self.world.patch_count(), last);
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
