//! The budget, the capacity, the number of patches, and the errors at their limits.

use patchwave::{Config, Domain, Error, MAX_PATCHES, Partition, PatchFactors, Tessellator};

use crate::{DOMAINS, GPU, encode, for_each_mode, patterns, points_on_edge, tessellator, twice_area};

/// A row of quads, each of which gives its right edge the factor of the next one's left edge.
fn strip(random: &mut fastrand::Rng, patches: usize) -> Vec<PatchFactors> {
    let shared: Vec<_> = (0..=patches).map(|_| 1.0 + 40.0 * random.f32()).collect();
    shared.windows(2).map(|pair| PatchFactors::new([pair[0], 9.5, pair[1], 20.0], [pair[1], 30.0])).collect()
}

#[test]
fn past_the_budget_or_the_capacity_everything_coarsens_evenly() {
    for_each_mode(&[Domain::Quad], 300, |tessellator, random| {
        let factors = strip(random, 300);
        let roomy = tessellator.config();
        for (budget, capacity) in [(20_000, roomy.capacity), (roomy.budget, 300_000)] {
            let mut config = roomy;
            (config.budget, config.capacity) = (budget, capacity);
            tessellator.reconfigure(config).unwrap();
            let coarsened = patterns(tessellator, &factors);
            let statistics = tessellator.read_statistics().unwrap();
            assert_eq!(
                (statistics.over_budget, statistics.over_capacity),
                (budget < roomy.budget, capacity < roomy.capacity)
            );
            assert!((6_000..=20_000).contains(&statistics.primitives), "{statistics:?}");
            assert!(coarsened.iter().all(|pattern| pattern.iter().map(twice_area).sum::<i64>() == 2 << 32), "a hole");
            assert!(
                coarsened
                    .windows(2)
                    .all(|p| points_on_edge(&p[0], Domain::Quad, 2) == points_on_edge(&p[1], Domain::Quad, 0)),
                "a crack"
            );

            // It is just what the scaled factors give, and the next frame is not coarsened for it.
            config.budget = roomy.budget;
            tessellator.reconfigure(config).unwrap();
            let scale = |x: f32| x * statistics.scale;
            let scaled: Vec<_> =
                factors.iter().map(|f| PatchFactors::new(f.edge.map(scale), f.inside.map(scale))).collect();
            assert!(patterns(tessellator, &scaled) == coarsened);
            assert_eq!(tessellator.read_statistics().unwrap().scale, 1.0);
        }
    });
}

#[test]
fn with_no_room_at_all_no_patch_is_lost() {
    for_each_mode(&DOMAINS, 100, |tessellator, random| {
        let coarsest = patterns(tessellator, &[PatchFactors::uniform(1.0); 100]);
        let mut config = tessellator.config();
        (config.budget, config.capacity) = (1, 0);
        tessellator.reconfigure(config).unwrap();
        assert!(patterns(tessellator, &strip(random, 100)) == coarsest);
    });
}

#[test]
fn the_most_patches_at_the_highest_factor_overflow_no_counter() {
    let mut config = Config::new(Domain::Quad, Partition::Pow2, MAX_PATCHES);
    config.budget = 70_000_000;
    let mut tessellator = tessellator(config);
    encode(&mut tessellator, &vec![PatchFactors::uniform(64.0); MAX_PATCHES as usize]);
    let statistics = tessellator.read_statistics().unwrap();
    assert_eq!(
        (statistics.visible_patches, statistics.primitives, statistics.scale),
        (MAX_PATCHES, 32 * MAX_PATCHES, 4.0 / 64.0)
    );
    assert!(matches!(tessellator.read_mesh(), Err(Error::MeshTooLarge { .. })));
}

#[test]
fn a_million_patches_each_get_their_own_triangles() {
    let mut tessellator = tessellator(Config::new(Domain::Tri, Partition::Integer, 1_000_000));
    let factors: Vec<_> = (0..1_000_000)
        .map(|patch| PatchFactors::new([1.0 + (patch % 7 / 6) as f32, 1.0, 1.0, 0.0], [1.0; 2]))
        .collect();
    encode(&mut tessellator, &factors);
    let mesh = tessellator.read_mesh().unwrap();
    let mut counts = vec![0; factors.len()];
    mesh.indices.chunks(3).for_each(|triangle| counts[mesh.vertices[triangle[0] as usize].patch as usize] += 1);
    assert!(counts.iter().enumerate().all(|(patch, &count)| count == if patch % 7 == 6 { 4 } else { 1 }));
}

#[test]
fn forty_eight_million_triangles_fit_in_64_mib() {
    let mut config = Config::new(Domain::Quad, Partition::Pow2, 77 * 77);
    config.budget = 50_000_000;
    let mut tessellator = tessellator(config);
    encode(&mut tessellator, &[PatchFactors::uniform(64.0); 77 * 77]);
    assert_eq!(tessellator.read_statistics().unwrap().primitives, 77 * 77 * 8192);
    assert!(tessellator.memory_bytes() < 64 << 20);
}

#[test]
fn mistakes_are_typed_errors() {
    let good = Config::new(Domain::Quad, Partition::Pow2, 10);
    let refusal = |change: fn(&mut Config)| {
        let mut config = good;
        change(&mut config);
        Tessellator::new(&GPU.0, &GPU.1, config).unwrap_err()
    };
    assert_eq!(
        refusal(|c| c.max_patches = MAX_PATCHES + 1),
        Error::TooManyPatches { patches: MAX_PATCHES + 1, limit: MAX_PATCHES }
    );
    assert!(matches!(refusal(|c| c.max_patches = 0), Error::InvalidConfig { field: "max_patches", .. }));
    assert!(matches!(refusal(|c| c.max_factor = f32::NAN), Error::InvalidConfig { field: "max_factor", .. }));
    assert!(matches!(refusal(|c| c.budget = 0), Error::InvalidConfig { field: "budget", .. }));
    assert!(matches!(refusal(|c| (c.max_patches, c.capacity) = (MAX_PATCHES, u64::MAX)), Error::DeviceLimit { .. }));

    let mut encoder = GPU.0.create_command_encoder(&Default::default());
    assert_eq!(tessellator(good).encode(&mut encoder, 11), Err(Error::TooManyPatches { patches: 11, limit: 10 }));
}

#[test]
fn statistics_arrive_without_waiting_even_after_dropped_encoders() {
    let mut tessellator = tessellator(Config::new(Domain::Quad, Partition::Pow2, 3));
    assert_eq!((tessellator.statistics(), tessellator.read_mesh().unwrap().indices.len()), (None, 0));
    for _ in 0..10 {
        tessellator.encode(&mut GPU.0.create_command_encoder(&Default::default()), 1).unwrap();
    }
    encode(&mut tessellator, &[PatchFactors::uniform(4.0); 3]);
    let waited_for = tessellator.read_statistics().unwrap();
    assert_eq!(waited_for.primitives, 96);
    // Another test's thread may be the one that delivers them.
    let arrived = (0..1000).find_map(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        tessellator.statistics()
    });
    assert_eq!(arrived, Some(waited_for));

    encode(&mut tessellator, &[]);
    assert_eq!(tessellator.read_statistics().unwrap().primitives, 0);
}
