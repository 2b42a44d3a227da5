//! Reading a mesh back a box at a time.

use super::*;

#[test]
fn two_boxes_hold_the_triangles_of_the_whole_and_little_else() {
    for (name, shape) in SAMPLE.shapes() {
        let mut surface = Surface::new(&CONTEXT, shape, config(|config| config.capacity = 56 << 20)).unwrap();
        let (mut view, _) = pieces::close_up(&mut surface);
        let all = sorted(&refine(&mut surface, &view, Detail::Error(0.5)));
        let (mut joined, mut fewest) = (Vec::new(), all.len());
        for (low, high) in [(f32::NEG_INFINITY, 0.3), (0.3, f32::INFINITY)] {
            view.culling = Culling::OutsideBox { low: [low, f32::MIN, f32::MIN], high: [high, f32::MAX, f32::MAX] };
            let part = sorted(&refine(&mut surface, &view, Detail::Error(0.5)));
            fewest = fewest.min(part.len());
            let is_held = |corners: &[[u32; 12]; 3]| {
                (low..high).contains(&(corners.iter().map(|corner| f32::from_bits(corner[0])).sum::<f32>() / 3.0))
            };
            joined.extend(part.into_iter().filter(is_held));
        }
        assert!(fewest < all.len(), "{name}: neither box dropped anything");
        joined.sort_unstable();
        assert!(joined == all, "{name}: {} triangles of {}", joined.len(), all.len());
    }
}
