//! Settling a dense mesh's triangles by the cluster: see `shaders/surface/mesh/sieve.wgsl`.

use wgpu::BufferUsages as Usage;

use super::SurfaceContext;
use super::bindings::{Bind, Group};
use super::input::{Job, Step};
use crate::linker::Module;
use crate::{Error, MAX_PATCHES};

const CLUSTER_SIZE: u32 = 64;

/// Below this many triangles the sieve's own dispatch costs more than it saves.
const DENSE: u32 = 4096;

pub struct Sieve {
    pub clusters: u32,
    /// It begins with the dispatch for the clusters that are left.
    pub busy: wgpu::Buffer,
    pub for_sieve: Group,
    pub for_rule: Group,
    /// What must follow each pose. Detail by error has its own, which waits for the edges' gauges.
    pub jobs: [Job; 2],
}

impl Sieve {
    /// `None` for a mesh that is not dense.
    pub fn new(context: &SurfaceContext, triangles: u32, facts: &wgpu::Buffer) -> Result<Option<Self>, Error> {
        if triangles < DENSE {
            return Ok(None);
        }
        let clusters = triangles.div_ceil(CLUSTER_SIZE);
        let bounds = context.storage("mesh clusters", 32 * u64::from(clusters), Usage::empty())?;
        let in_all_copies = MAX_PATCHES / triangles * clusters;
        let busy = context.storage("busy clusters", 12 + 4 * u64::from(in_all_copies), Usage::INDIRECT)?;
        context.write(&busy, 4, &[1u32; 2]);
        let bounding = context.group("mesh clusters", &[Bind::Write(&bounds), Bind::Read(facts)]);
        let job =
            |step| Job::on_surface(step, Module::of("surface/mesh/bound.wgsl"), "bound_clusters", &bounding, clusters);
        Ok(Some(Self {
            clusters,
            for_sieve: context.group("sieve", &[Bind::Write(&busy), Bind::Read(&bounds)]),
            for_rule: context.group("busy clusters", &[Bind::Read(&busy)]),
            busy,
            jobs: [Step::BoundClusters, Step::BoundGaugedClusters].map(job),
        }))
    }
}
