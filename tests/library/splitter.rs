//! Splitting by a user's rule.

use std::collections::HashMap;

use glam::DVec2;
use patchwave::{Error, Splitter};

use super::*;

/// Detail crowds toward a point of the edge v = 0, and varies at random from line to line. Every patch has
/// that edge, and the odd ones walk it backward.
const RULE: &str = "
fn shared_place(patch_number: u32, place: vec2f) -> vec2f {
    return vec2f(select(place.x, 1.0 - place.x, patch_number % 2u == 1u), place.y);
}

fn patchwave_edge_segments(patch_number: u32, a: vec2f, b: vec2f) -> f32 {
    let middle = shared_place(patch_number, 0.5 * (a + b));
    let bits = vec2u(middle * 16777216.0);
    let luck = f32((((bits.x ^ (bits.x >> 9u)) * 2654435761u + bits.y) * 2246822519u) >> 24u) / 256.0;
    return (4.0 + 16.0 * luck) * distance(a, b) / max(distance(middle, vec2f(0.3, 0.0)) - distance(a, b), 2e-5);
}

fn patchwave_is_hidden(patch_number: u32, corners: array<vec2f, 4>) -> bool {
    return patch_number == 2u;
}";

fn splitter(config: Config, max_pieces: u32, rule: &str) -> Result<(Splitter, wgpu::BindGroup), Error> {
    let layout = GPU.0.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &[] });
    let group = GPU.0.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &layout, entries: &[] });
    Splitter::new(&CONTEXT, config, max_pieces, rule, &layout).map(|made| (made, group))
}

/// Checks that both patches are covered once and agree on their edge, and returns its shortest segment.
fn shortest_segment(mesh: &Mesh, domain: Domain, case: &str) -> f64 {
    let (mut walked, mut areas) = (HashMap::new(), [0.0; 2]);
    for corners in mesh.indices.as_chunks::<3>().0 {
        let corners = corners.map(|index| mesh.vertices[index as usize]);
        let (patch, [a, b, c]) = (corners[0].patch, corners.map(|corner| DVec2::from(corner.uv.map(f64::from))));
        areas[patch as usize] += 0.5 * (b - a).perp_dot(c - a).abs();
        for [from, to] in
            [[a, b], [b, c], [c, a]].map(|ends| ends.map(|end| end.to_array().map(|t| (t * 16_777_216.0) as i64)))
        {
            *walked.entry((patch, from.min(to), from.max(to))).or_insert(0) += from.cmp(&to) as i32;
        }
    }
    let whole = if domain == Domain::Tri { 0.5 } else { 1.0 };
    assert!(areas.iter().all(|area| (area - whole).abs() < 1e-3), "{case}: {areas:?}");
    let mut shared = [Vec::new(), Vec::new()];
    for ((patch, from, to), _) in walked.into_iter().filter(|edge| edge.1 != 0) {
        let sides = |[u, v]: [i64; 2]| match domain {
            Domain::Tri => [v == 0, u == 0, u + v == 1 << 24, false],
            _ => [v == 0, u == 0, u == 1 << 24, v == 1 << 24],
        };
        let side = (0..4).find(|&side| sides(from)[side] && sides(to)[side]);
        assert!(side.is_some(), "{case}: a crack from {from:?} to {to:?}");
        let ends = if patch == 0 { [from[0], to[0]] } else { [(1 << 24) - to[0], (1 << 24) - from[0]] };
        shared[patch as usize].extend((side == Some(0)).then_some(ends));
    }
    shared.iter_mut().for_each(|segments| segments.sort_unstable());
    assert!(shared[0] == shared[1], "{case}: the patches differ on their edge");
    shared[0].iter().map(|[from, to]| to - from).min().unwrap() as f64 / 16_777_216.0
}

#[test]
fn any_rule_splits_past_65536_segments_and_no_limit_opens_a_crack() {
    for (domain, max_pieces) in [(Domain::Quad, 4096), (Domain::Tri, 4096), (Domain::Quad, 100)] {
        let mut config = Config::new(domain, Partition::Pow2, 3);
        let (mut splitter, rule) = splitter(config, max_pieces, RULE).unwrap();
        for (partition, (max_factor, budget)) in
            PARTITIONS.into_iter().flat_map(|p| [(p, (64.0, 1 << 24)), (p, (20.0, 1 << 24)), (p, (64.0, 3000))])
        {
            (config.partition, config.max_factor, config.budget) = (partition, max_factor, budget);
            splitter.reconfigure(config).unwrap();
            let mut split = || {
                let mut encoder = GPU.0.create_command_encoder(&Default::default());
                splitter.encode(&mut encoder, &rule);
                GPU.1.submit([encoder.finish()]);
                (splitter.read_mesh().unwrap(), splitter.tessellator().read_statistics().unwrap())
            };
            let (mesh, counted) = split();
            let case = format!("{config:?}, {counted:?}");
            assert!(mesh == split().0, "{case}: the mesh changed");
            let is_limited = max_pieces == 100 || budget == 3000;
            assert_eq!((counted.at_split_limit, counted.visible_patches), (is_limited, 2), "{case}");
            assert!(counted.primitives <= budget && (1..=max_pieces).contains(&counted.pieces), "{case}");
            assert_eq!(shortest_segment(&mesh, domain, &case) <= 1.0 / 65536.0, !is_limited, "{case}");
        }
    }
}

#[test]
fn a_splitter_that_grows_ends_with_the_same_mesh() {
    let [fixed, grown] = [false, true].map(|grows| {
        let mut config = Config::new(Domain::Quad, Partition::Integer, 3);
        config.grows = grows;
        let (mut splitter, rule) = splitter(config, 4096, RULE).unwrap();
        let frames = growth::settle(|| {
            let mut encoder = GPU.0.create_command_encoder(&Default::default());
            splitter.encode(&mut encoder, &rule);
            GPU.1.submit([encoder.finish()]);
            splitter.tessellator().read_statistics().unwrap()
        });
        assert_eq!(frames > 1, grows);
        splitter.read_mesh().unwrap()
    });
    assert!(fixed == grown);
}

#[test]
fn what_cannot_be_split_is_refused() {
    let refusal =
        |domain, pieces| splitter(Config::new(domain, Partition::Pow2, 1), pieces, RULE).unwrap_err().to_string();
    assert_eq!(refusal(Domain::Isoline, 8), "domain: only quads and tris can be split");
    assert_eq!(refusal(Domain::Quad, patchwave::MAX_PIECES + 1), "max_pieces must be from 0 to 65536");
}

#[test]
fn a_mistake_in_the_rule_is_an_error_that_points_at_it() {
    let unbound = RULE.replace("2e-5", "least") + "@group(0) @binding(7) var<uniform> least: f32;";
    for (rule, cause) in [
        (RULE.replace("let luck", "let lock"), "wgsl:10:"),
        (RULE.replace("patchwave_is_hidden", "is_hidden"), "patchwave_is_hidden"),
        (unbound, "binding: 7"),
    ] {
        let error = splitter(Config::new(Domain::Quad, Partition::Pow2, 1), 8, &rule).unwrap_err();
        assert!(matches!(&error, Error::InvalidRule(report) if report.contains(cause)), "{error}");
    }
}

fn frame_within(
    splitter: &mut Splitter,
    rule: &wgpu::BindGroup,
    mut config: Config,
    budget: u32,
) -> (Mesh, patchwave::Statistics) {
    config.budget = budget;
    splitter.reconfigure(config).unwrap();
    let mut encoder = GPU.0.create_command_encoder(&Default::default());
    splitter.encode(&mut encoder, rule);
    GPU.1.submit([encoder.finish()]);
    (splitter.read_mesh().unwrap(), splitter.statistics().unwrap())
}

#[test]
fn rounds_give_one_mesh_whether_one_workgroup_runs_them_or_many() {
    let rule = RULE.replace("4.0 + 16.0 * luck", "40.0 + 40.0 * luck");
    for domain in [Domain::Quad, Domain::Tri] {
        let mut config = Config::new(domain, Partition::Integer, 3);
        config.max_factor = 8.0;
        let (mut splitter, group) = splitter(config, 30_000, &rule).unwrap();
        let mut frame = |budget| frame_within(&mut splitter, &group, config, budget);
        // The first frame has dispatches for all rounds, and the rest for those of the last: too few, too many, enough.
        let [few, all, few_again, _, all_again] = [64_000, 4_000_000, 64_000, 4_000_000, 4_000_000].map(&mut frame);
        assert!(few.1.pieces > 1000 && all.1.pieces > 2 * few.1.pieces, "{:?}, {:?}", few.1, all.1);
        assert!(few == few_again && all == all_again, "{domain:?}");
        shortest_segment(&all.0, domain, "many workgroups");
    }
}

#[test]
fn what_is_too_much_for_one_workgroup_waits_a_frame_and_opens_no_crack() {
    let mut config = Config::new(Domain::Quad, Partition::Integer, 3);
    (config.max_factor, config.grows) = (8.0, true);
    let (mut splitter, group) = splitter(config, 60_000, &RULE.replace("4.0 + 16.0 *", "60.0 + 40.0 *")).unwrap();
    let mut frame = |budget| frame_within(&mut splitter, &group, config, budget);
    growth::settle(|| frame(8_000_000).1);
    // A splitter has no camera, so nothing tells it that the third of these will need many rounds.
    let [all, few, sudden, next] = [8_000_000, 1000, 8_000_000, 8_000_000].map(&mut frame);
    assert!(all.1.pieces > 10_000 && few.1.pieces < 32, "{:?}, {:?}", all.1, few.1);
    assert!(sudden.1.is_growing && (1000..8192 + 32).contains(&sudden.1.pieces), "{:?}", sudden.1);
    shortest_segment(&sudden.0, Domain::Quad, "one workgroup");
    assert!(next == all, "{:?}", next.1);
}
