//! A mesh's far levels, as the kernels read them: see `FarLevels` in `shaders/world/roster.wgsl`.

use bytemuck::{cast_slice, pod_collect_to_vec};

use super::simplify::levels;
use super::weld::Clusters;
use crate::world::store::{Block, CLUSTER_SIZE, Kind, Record, Store};

/// A flat mesh that has another's points.
#[derive(Clone)]
pub struct FarLevel {
    pub record: Record,
    pub error: f32,
    pub cluster_vertices: u32,
    /// None if it has the mesh's own triangles.
    pub block: Option<Block>,
}

impl FarLevel {
    /// A displaced mesh without its displacement.
    pub fn undivided(mesh: &Record, cluster_vertices: u32) -> Self {
        let (Record { points, faces, clusters, .. }, flat) = (*mesh, Record::new(Kind::FlatMesh, mesh.patches));
        let record = Record { points, faces, clusters, cluster_vertices: mesh.cluster_vertices, ..flat };
        Self { record, error: 0.0, cluster_vertices, block: None }
    }
}

/// What the CPU keeps until detail by error first needs the levels. A mesh that moves before then never pays for them.
pub struct Unsimplified {
    pub positions: Vec<[f32; 3]>,
    pub owners: Vec<u32>,
    pub indices: Vec<u32>,
    /// Whether the first level is these triangles themselves. Those of a layered mesh name vertices that its user lacks.
    pub keeps_its_own: bool,
}

impl Unsimplified {
    fn cluster_box(&self, indices: &[u32]) -> [[f32; 4]; 2] {
        let widen = |[low, high]: [[f32; 4]; 2], &index: &u32| {
            let [x, y, z] = self.positions[index as usize];
            [[low[0].min(x), low[1].min(y), low[2].min(z), 0.0], [high[0].max(x), high[1].max(y), high[2].max(z), 0.0]]
        };
        indices.iter().fold([[f32::MAX; 4], [f32::MIN; 4]], widen)
    }

    /// The levels of the mesh whose `points` start there. If the pool is full there are none.
    pub fn lay_out(&self, store: &mut Store, points: u32) -> Vec<FarLevel> {
        let (mut items, mut all) = (Vec::<[u32; 4]>::new(), Vec::new());
        let own = self.keeps_its_own.then(|| (self.indices.clone(), 0.0));
        for (indices, error) in own.into_iter().chain(levels(&self.positions, &self.owners, &self.indices)) {
            let clusters = Clusters::new(self.positions.len(), indices.as_chunks().0);
            let boxes: Vec<_> = indices.chunks(3 * CLUSTER_SIZE as usize).map(|some| self.cluster_box(some)).collect();
            let arrays: [&[u8]; 3] = [cast_slice(&clusters.triangles), &clusters.vertices, cast_slice(&boxes)];
            let starts = arrays.map(|bytes| {
                items.extend(pod_collect_to_vec::<u8, [u32; 4]>(bytes));
                (items.len() - bytes.len() / 16) as u32
            });
            all.push((Record::new(Kind::FlatMesh, indices.len() as u32 / 3), starts, error, clusters.vertex_count));
        }
        let Some(Ok((block, [start]))) = (!all.is_empty()).then(|| store.allocate([items.len()])) else {
            return Vec::new();
        };
        store.pool.write(start, &items);
        let placed = |(flat, starts, error, count): (Record, [u32; 3], f32, u32)| {
            let [faces, cluster_vertices, clusters] = starts.map(|offset| start + offset);
            let record = Record { points, faces, cluster_vertices, clusters, ..flat };
            FarLevel { record, error, cluster_vertices: count, block: Some(block.clone()) }
        };
        all.into_iter().map(placed).collect()
    }
}
