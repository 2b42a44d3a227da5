//! The kernels' two shapes: a thread for each patch, as on a GPU, and one for each run of them.

use super::*;

#[test]
fn a_thread_for_each_patch_and_one_for_each_run_make_the_same_mesh() {
    let contexts =
        [Threads::Many, Threads::Few].map(|threads| SurfaceContext::new(&GPU.0, &GPU.1).with_threads(threads));
    let mut random = fastrand::Rng::with_seed(21);
    // Around the ends of a run and of a workgroup, and past what `plan` sums with one block a thread.
    let counts = [1, 31, 33, 64, 65, 2047, 2049, 4097, 140_000];
    for (turn, count) in counts.into_iter().enumerate() {
        let factor = |_| match random.u32(..4 + count / 100) {
            0 | 1 => random_factors(&mut random),
            other => PatchFactors::uniform([0.0, 1.0, 2.0][other as usize % 3]),
        };
        let factors: Vec<_> = (0..count).map(factor).collect();
        let mut config = Config::new(DOMAINS[turn % 3], PARTITIONS[turn % 4], count);
        config.budget = if turn % 2 == 1 { 20 * count } else { config.budget };
        let [many, few] = contexts.each_ref().map(|context| {
            let mut tessellator = context.tessellator(config).unwrap();
            encode(&mut tessellator, &factors);
            (tessellator.read_statistics().unwrap(), tessellator.read_mesh().unwrap())
        });
        assert_eq!(many.0, few.0, "{config:?}");
        assert!(many.1 == few.1, "{config:?}");
        let kept = factors.iter().filter(|patch| patch.edge[0] > 0.0).count();
        assert_eq!((many.0.visible_patches as usize, many.0.levels.iter().sum::<u32>() as usize), (kept, kept));
    }
}
