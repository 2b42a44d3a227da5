//! No camera, rule, partition or transform opens a surface.

use std::collections::HashMap;

use super::*;

/// Every edge must be walked once each way, to the bit, unless it is on an open surface's rim.
pub fn assert_watertight(name: &str, mesh: &SurfaceMesh) {
    let mut walked = HashMap::new();
    for [a, b] in triangles(mesh).flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]) {
        let is_on_rim =
            (0..2).any(|axis| [0.0, 1.0].iter().any(|rim| [a, b].iter().all(|end| (end.uv[axis] - rim).abs() < 1e-6)));
        if name.starts_with("closed") || !is_on_rim {
            let [a, b] = [a, b].map(|end| end.position.map(|x| (x + 0.0).to_bits()));
            *walked.entry([a.min(b), a.max(b)]).or_insert(0) += a.cmp(&b) as i32;
        }
    }
    assert!(!walked.is_empty());
    assert_eq!(walked.values().filter(|&&balance| balance != 0).count(), 0, "open edges in the {name}");
}

#[test]
fn no_surface_cracks() {
    let mut random = fastrand::Rng::with_seed(3);
    for (name, shape) in SAMPLE.shapes() {
        let mut surface = surface(shape);
        for partition in crate::PARTITIONS {
            surface.reconfigure(config(|config| (config.partition, config.morph) = (partition, true))).unwrap();
            for detail in [Detail::Error(0.2 + random.f32()), Detail::Distance(8.0 + 8.0 * random.f32())] {
                let [x, y, z] = [(); 3].map(|()| 4.0 * random.f32() - 2.0);
                let stretch = Mat4::from_scale(Vec3::new(1.2, 0.8, random.choice([1.0, -1.0]).unwrap()));
                surface.set_transforms(&[(Mat4::from_rotation_x(x) * stretch).to_cols_array_2d()]).unwrap();
                let refine = if name == "land" { refine_baked } else { refine };
                let mesh = refine(&mut surface, &whole(camera(Vec3::new(x, y, z))), detail);
                assert_watertight(&format!("{name}, {partition:?}, {detail:?}"), &mesh);
            }
        }
    }
}
