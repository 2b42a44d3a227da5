//! Memory that follows use.

use super::*;

fn growing(domain: Domain, partition: Partition, patches: u32) -> Config {
    let mut config = Config::new(domain, partition, patches);
    config.grows = true;
    config
}

/// Calls `frame` until the buffers have grown to hold it, and returns how many calls that took.
pub fn settle(mut frame: impl FnMut() -> patchwave::Statistics) -> usize {
    // On a shared device, another test's thread may be slow to deliver a report.
    (1..200).find(|_| !frame().is_growing).expect("the buffers never stopped growing")
}

fn frame(tessellator: &mut Tessellator, factors: &[PatchFactors]) -> patchwave::Statistics {
    encode(tessellator, factors);
    tessellator.read_statistics().unwrap()
}

#[test]
fn a_frame_that_outgrows_the_buffers_is_coarser_and_whole_and_then_the_same_as_with_fixed_ones() {
    let mut random = fastrand::Rng::with_seed(22);
    for (domain, partition) in DOMAINS.into_iter().cycle().zip(PARTITIONS) {
        let factors: Vec<_> = (0..1500).map(|_| random_factors(&mut random)).collect();
        let mut fixed = tessellator(Config::new(domain, partition, 1500));
        let mut grown = fixed.sibling(growing(domain, partition, 1500)).unwrap();
        let expected = frame(&mut fixed, &factors);
        assert!(!expected.is_growing && grown.memory_bytes() < 1 << 20);

        let first = frame(&mut grown, &factors);
        assert!(first.is_growing && first.over_capacity && first.scale < 1.0, "{first:?}");
        assert_eq!(first.visible_patches, 1500);
        settle(|| frame(&mut grown, &factors));
        assert_eq!(grown.read_statistics().unwrap(), expected);
        assert!(grown.read_mesh().unwrap() == fixed.read_mesh().unwrap(), "{domain:?}, {partition:?}");
        assert!(grown.memory_bytes() < (1 << 20) + 32 * u64::from(expected.generated_primitives));
    }
}

#[test]
fn growth_stops_at_the_capacity_and_is_given_back() {
    let mut config = growing(Domain::Quad, Partition::Integer, 200);
    config.capacity = 4 << 20;
    let mut tessellator = tessellator(config);
    let least = tessellator.memory_bytes();
    settle(|| frame(&mut tessellator, &[PatchFactors::uniform(50.0); 200]));
    let full = tessellator.read_statistics().unwrap();
    assert!(full.over_capacity && full.primitives > 150_000, "{full:?}");
    assert!((3 << 20..least + (4 << 20)).contains(&tessellator.memory_bytes()));

    let light = [PatchFactors::uniform(3.0), PatchFactors::uniform(64.0)];
    let expected = patterns(&mut tessellator, &light);
    let frames = (0..2000).position(|_| {
        frame(&mut tessellator, &light);
        tessellator.memory_bytes() == least
    });
    assert!(frames.is_some_and(|frames| frames > 200), "{frames:?}");
    // The stored patterns have come along into the smaller buffers.
    assert!(patterns(&mut tessellator, &light) == expected);
}
