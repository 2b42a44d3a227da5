//! Seeded properties that every pattern has, on any platform.

use patchwave::{Domain, Partition, PatchFactors, Winding};

use crate::{DOMAINS, encode, for_each_mode, open_edges, patterns, points_on_edge, random_factors, twice_area};

const SURFACES: [Domain; 2] = [Domain::Quad, Domain::Tri];
const CASES: u32 = 60;

fn cases(random: &mut fastrand::Rng) -> Vec<PatchFactors> {
    (0..CASES).map(|_| random_factors(random)).collect()
}

#[test]
fn triangles_cover_the_domain_exactly_once() {
    for_each_mode(&SURFACES, CASES, |tessellator, random| {
        let is_quad = tessellator.config().domain == Domain::Quad;
        for pattern in patterns(tessellator, &cases(random)) {
            assert_eq!(pattern.iter().map(twice_area).sum::<i64>(), if is_quad { 2 << 32 } else { 1 << 32 });
            // A tri's inner points are rounded, which can tip a sliver by one unit of 2^-16.
            assert!(pattern.iter().all(|triangle| twice_area(triangle) >= if is_quad { 0 } else { -65536 }));

            for [a, b] in open_edges(&pattern) {
                let both = |test: &dyn Fn([i64; 2]) -> bool| test(a) && test(b);
                let on_axis = both(&|p| p[0] == 0) || both(&|p| p[1] == 0);
                let opposite = if is_quad {
                    both(&|p| p[0] == 65536) || both(&|p| p[1] == 65536)
                } else {
                    both(&|p| p[0] + p[1] == 65536)
                };
                assert!(on_axis || opposite, "an open edge from {a:?} to {b:?}");
            }
        }
    });
}

#[test]
fn an_edge_depends_on_its_own_factor_alone_and_mirrors_exactly() {
    for_each_mode(&SURFACES, CASES, |tessellator, random| {
        let domain = tessellator.config().domain;
        let sides = if domain == Domain::Quad { 4 } else { 3 };
        let first = cases(random);
        // The factor of edge 0 moves to another edge of an otherwise unrelated patch.
        let mut second = cases(random);
        (0..first.len()).for_each(|case| second[case].edge[case % sides] = first[case].edge[0]);
        for (case, (a, b)) in patterns(tessellator, &first).iter().zip(patterns(tessellator, &second)).enumerate() {
            let points = points_on_edge(a, domain, 0);
            assert_eq!(points, points_on_edge(&b, domain, case % sides));
            assert!(points.iter().rev().map(|place| 65536 - place).eq(points.iter().copied()));
        }
    });
}

#[test]
fn in_the_fractional_modes_a_tiny_change_moves_vertices_only_a_little() {
    for_each_mode(&DOMAINS, CASES, |tessellator, random| {
        let config = tessellator.config();
        if !matches!(config.partition, Partition::FractionalEven | Partition::FractionalOdd) {
            return;
        }
        // Half of these start on a whole number, where the count of segments jumps.
        let mut factor = || if random.bool() { f32::from(random.u8(1..14)) } else { 1.0 + 12.0 * random.f32() };
        let before: Vec<_> =
            (0..CASES).map(|_| PatchFactors::new([(); 4].map(|()| factor()), [factor(), factor()])).collect();
        let mut after: Vec<_> =
            before.iter().map(|f| PatchFactors::new(f.edge.map(|x| x + 0.001), f.inside.map(|x| x + 0.001))).collect();
        if config.domain == Domain::Isoline {
            // The number of lines is always whole.
            after.iter_mut().zip(&before).for_each(|(after, before)| after.edge[0] = before.edge[0]);
        }
        for (a, b) in patterns(tessellator, &before).iter().zip(&patterns(tessellator, &after)) {
            for (from, to) in [(a, b), (b, a)] {
                let is_near =
                    |p: &[i64; 2]| to.iter().flatten().any(|q| (p[0] - q[0]).abs().max((p[1] - q[1]).abs()) < 66);
                assert!(from.iter().flatten().all(is_near));
            }
        }
    });
}

#[test]
fn clockwise_output_is_the_same_triangles_reversed() {
    for_each_mode(&SURFACES, CASES, |tessellator, random| {
        let cases = cases(random);
        let mut expected = patterns(tessellator, &cases);
        expected.iter_mut().flatten().for_each(|triangle| triangle.swap(1, 2));
        let mut config = tessellator.config();
        config.winding = Winding::Clockwise;
        tessellator.reconfigure(config).unwrap();
        assert!(patterns(tessellator, &cases) == expected);
    });
}

#[test]
fn the_largest_factor_acts_as_a_clamp() {
    for_each_mode(&DOMAINS, CASES, |tessellator, random| {
        let cases = cases(random);
        let clamped: Vec<_> =
            cases.iter().map(|f| PatchFactors::new(f.edge.map(|x| x.min(6.5)), f.inside.map(|x| x.min(6.5)))).collect();
        let expected = patterns(tessellator, &clamped);
        let mut config = tessellator.config();
        config.max_factor = 6.5;
        tessellator.reconfigure(config).unwrap();
        assert!(patterns(tessellator, &cases) == expected);
    });
}

#[test]
fn the_output_is_reproducible_and_the_statistics_describe_it() {
    for_each_mode(&DOMAINS, 5000, |tessellator, random| {
        let factors: Vec<_> =
            (0..5000).map(|_| PatchFactors::uniform(random.choice([0.0, 1.0, 2.0, 3.5, 7.0, 8.0]).unwrap())).collect();
        let [first, second] = [(); 2].map(|()| {
            encode(tessellator, &factors);
            tessellator.read_mesh().unwrap()
        });
        assert!(first == second);
        let statistics = tessellator.read_statistics().unwrap();
        assert_eq!(statistics.primitives * tessellator.config().domain.corners(), first.indices.len() as u32);
        assert_eq!(statistics.visible_patches as usize, factors.iter().filter(|f| f.edge[0] > 0.0).count());
        assert_eq!(statistics.levels.iter().sum::<u32>(), statistics.visible_patches);
    });
}
