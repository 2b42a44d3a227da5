//! Vertices that are evaluated once, against those that each draw evaluates.

use patchwave::{Error, Evaluation, Partition};

use super::drawing::{PLAINLY, assert_alike, drawn, picture};
use super::*;

/// A shared vertex has the tangent of only one of its triangles, so this paints other fields in its place.
const WITHOUT_TANGENT: &str = "v.tangent = vec4f(v.base_normal * (1.0 - 0.5 * f32(v.copy)), 1.0);";

/// `statements` may change `v`.
pub fn drawn_evaluated(surface: &Surface, statements: &str) -> Vec<[u8; 4]> {
    let shader = format!(
        "@vertex fn vertex_main(input: PatchwaveEvaluated) -> Varyings {{
            var v = patchwave_evaluated_vertex(input);
            {statements}
            return paint(v.position, v.normal, v.uv, v.tangent);
        }}"
    );
    picture(&shader, Surface::EVALUATED_LAYOUT, (surface, 1), |pass| surface.draw_evaluated(pass, 1).unwrap())
}

fn side_by_side() -> [[[f32; 4]; 4]; 2] {
    [-1.0, 1.0].map(|side| {
        (Mat4::from_translation(Vec3::X * side) * Mat4::from_scale(Vec3::new(0.7 * side, 0.8, 0.7))).to_cols_array_2d()
    })
}

#[test]
fn evaluating_once_gives_the_same_triangles_and_the_same_picture() {
    for (turn, (name, shape)) in SAMPLE.shapes().into_iter().enumerate() {
        let mut config = config(|config| (config.max_copies, config.partition) = (3, crate::PARTITIONS[turn % 4]));
        let mut surface = Surface::new(&CONTEXT, shape, config).unwrap();
        surface.set_transforms(&side_by_side()).unwrap();
        for detail in [Detail::Error(0.3), Detail::Uniform(16.0)] {
            let [each_draw, once] = [Evaluation::EachDraw, Evaluation::Once].map(|evaluation| {
                config.evaluation = evaluation;
                surface.reconfigure(config).unwrap();
                sorted(&refine(&mut surface, &whole(camera(EYE)), detail))
            });
            assert!(each_draw == once, "{name}, {detail:?}");
            assert_alike(name, &drawn(&surface, 1, PLAINLY), &drawn_evaluated(&surface, ""));
        }
    }
}

#[test]
fn shared_vertices_follow_every_change_of_a_mesh() {
    let (moved, lower) = (Sample::new(5).positions, SAMPLE.land.iter().map(|height| -0.5 * height).collect::<Vec<_>>());
    let tilted: Vec<_> = moved.iter().map(|&[x, y, z]| [x, y, 4.0 * z + 0.3]).collect();
    let each_draw = format!("var v = patchwave_vertex(input); {WITHOUT_TANGENT}");
    for is_displaced in [false, true] {
        let mesh = if is_displaced { SAMPLE.mesh().with_displacement(LAND, &SAMPLE.land) } else { SAMPLE.mesh() };
        let mut config = config(|config| (config.max_copies, config.evaluation) = (3, Evaluation::OnceShared));
        let mut surface = Surface::new(&CONTEXT, mesh, config).unwrap();
        let mut was_mixed = false;
        for change in 0..7 {
            match change {
                1 => surface.set_transforms(&side_by_side()).unwrap(),
                2 => surface.set_points(&moved).unwrap(),
                3 => surface.set_normals(&tilted).unwrap(),
                4 if is_displaced => surface.set_heights(&lower).unwrap(),
                5 => config.displacement = 0.8,
                6 => config.partition = Partition::FractionalEven,
                _ => {}
            }
            surface.reconfigure(config).unwrap();
            let mesh = refine(&mut surface, &whole(camera(EYE)), Detail::Distance(130.0));
            cracks::assert_watertight("closed mesh", &mesh);
            let levels = surface.tessellator().read_statistics().unwrap().levels;
            was_mixed |= levels[0] > 10 && levels[1] > 10;
            let name = format!("change {change}, displaced: {is_displaced}, {levels:?}");
            // The map is rough, and a vertex has the displaced normal of only one of its triangles.
            let flat = if is_displaced { "v.normal = v.base_normal;" } else { "" };
            let shared = drawn_evaluated(&surface, &[WITHOUT_TANGENT, flat].concat());
            assert_alike(&name, &drawn(&surface, 1, &[&each_draw, flat].concat()), &shared);
        }
        assert!(was_mixed, "no frame had both undivided triangles and divided ones");
    }
}

#[test]
fn with_no_capacity_evaluated_vertices_are_coarse_and_all_there() {
    for (turn, (name, shape)) in SAMPLE.shapes().into_iter().enumerate() {
        let evaluation = [Evaluation::OnceShared, Evaluation::Once][turn % 2];
        let config = config(|config| (config.capacity, config.max_pieces, config.evaluation) = (0, 0, evaluation));
        let mut surface = Surface::new(&CONTEXT, shape, config).unwrap();
        let mesh = uniformly(&mut surface, 64.0);
        let counted = surface.tessellator().read_statistics().unwrap();
        let patches = surface.tessellator().config().max_patches;
        assert!(counted.over_capacity && counted.visible_patches == patches, "{name}: {counted:?}");
        cracks::assert_watertight(name, &mesh);
        let each_draw = drawn(&surface, 1, &format!("var v = patchwave_vertex(input); {WITHOUT_TANGENT}"));
        assert_alike(name, &each_draw, &drawn_evaluated(&surface, WITHOUT_TANGENT));
    }
}

#[test]
fn there_is_nothing_evaluated_to_draw_unless_it_was_asked_for() {
    let mut surface = surface(SAMPLE.mesh());
    uniformly(&mut surface, 2.0);
    let shader = "@vertex fn vertex_main(input: PatchwaveEvaluated) -> Varyings {
        return paint(input.position, input.normal, input.uv, vec4f(0.0));
    }";
    picture(shader, Surface::EVALUATED_LAYOUT, (&surface, 1), |pass| {
        assert!(matches!(surface.draw_evaluated(pass, 1), Err(Error::Unusable { what: "evaluation", .. })));
    });
}
