//! The tessellator's patterns, against the digests of a driver's.

use anyhow::{Result, ensure};
use patchwave::Config;

use super::digests::{DRIVERS, cases, digest};
use crate::render::Context;

pub fn run(context: &Context) -> Result<String> {
    let (gpu, cases) = (&context.gpu, cases());
    for (domain, partition, expected) in DRIVERS {
        let mut tessellator = context.surfaces.tessellator(Config::new(domain, partition, cases.len() as u32))?;
        gpu.queue.write_buffer(tessellator.factor_buffer(), 0, bytemuck::cast_slice(&cases));
        let mut encoder = gpu.encoder("patterns");
        tessellator.encode(&mut encoder, cases.len() as u32)?;
        gpu.queue.submit([encoder.finish()]);
        let (mesh, mut patterns) = (tessellator.read_mesh()?, vec![Vec::new(); cases.len()]);
        for indices in mesh.indices.chunks(domain.corners() as usize) {
            let corners: Vec<_> = indices.iter().filter_map(|&index| mesh.vertices.get(index as usize)).collect();
            let pattern = corners.first().and_then(|corner| patterns.get_mut(corner.patch as usize));
            let places = corners.iter().map(|corner| corner.uv.map(|x| (x * 65536.0).round() as i64));
            pattern.into_iter().for_each(|pattern| pattern.push(places.clone().collect()));
        }
        ensure!(digest(patterns) == expected, "those of {domain:?} in {partition:?} are not the driver's");
    }
    Ok(format!("{} equal a driver's to the bit", DRIVERS.len() * cases.len()))
}
