//! Surfaces whose memory follows use.

use patchwave::Evaluation;

use super::cracks::assert_watertight;
use super::drawing::{PLAINLY, assert_alike, drawn};
use super::evaluation::drawn_evaluated;
use super::*;
use crate::growth::settle;

#[test]
fn a_surface_stays_closed_while_it_grows_and_ends_the_same_as_a_fixed_one() {
    let mut most_pieces = 0;
    for (turn, (name, shape)) in SAMPLE.shapes().into_iter().enumerate() {
        let [mut fixed, mut grown] = [false, true].map(|grows| {
            let config = config(|config| {
                (config.grows, config.capacity, config.partition) = (grows, 56 << 20, crate::PARTITIONS[turn % 2]);
                config.evaluation = [Evaluation::Once, Evaluation::OnceShared, Evaluation::EachDraw][turn % 3];
            });
            Surface::new(&CONTEXT, shape, config).unwrap()
        });
        assert!(grown.memory_bytes() < 3 << 20, "{name}");
        let view = pieces::close_up(&mut fixed).0;
        let expected = refine(&mut fixed, &view, Detail::Error(0.4));
        settle(|| {
            assert_watertight(name, &refine(&mut grown, &view, Detail::Error(0.4)));
            grown.tessellator().read_statistics().unwrap()
        });
        let counted = grown.tessellator().read_statistics().unwrap();
        assert_eq!(counted, fixed.tessellator().read_statistics().unwrap(), "{name}");
        assert!(grown.read_mesh().unwrap() == expected, "{name}");
        most_pieces = most_pieces.max(counted.pieces);

        // Whatever is bound to the old buffers has followed.
        let picture = drawn(&fixed, 1, PLAINLY);
        assert_alike(name, &picture, &drawn(&grown, 1, PLAINLY));
        if grown.config().evaluation != Evaluation::EachDraw {
            assert_alike(name, &drawn_evaluated(&fixed, ""), &drawn_evaluated(&grown, ""));
        }
    }
    assert!(most_pieces > 256, "the room for pieces never had to grow");
}

#[test]
fn baked_buffers_follow_a_surface_that_grows() {
    let config = config(|config| (config.grows, config.partition) = (true, patchwave::Partition::Integer));
    let mut surface = Surface::new(&CONTEXT, SAMPLE.mesh(), config).unwrap();
    let baked = surface.bake(100_000).unwrap();
    let frames = settle(|| {
        uniformly(&mut surface, 23.0);
        surface.tessellator().read_statistics().unwrap()
    });
    assert_eq!(frames, 1, "the room for a baked frame is there from the start");
    let picture = drawing::drawn_plainly(&surface, &baked.vertices, &baked.indices, &|pass| {
        pass.draw_indexed_indirect(&baked.indirect, 0);
    });
    assert_alike("baked mesh", &drawn(&surface, 1, PLAINLY), &picture);
}
