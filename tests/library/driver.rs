//! Our patterns against those of the OpenGL driver's own tessellation stage.

#[path = "../../src/app/commands/check/digests.rs"]
mod digests;

use glow::HasContext;
use patchwave::{Domain, Partition, PatchFactors};

use self::digests::canonical;
use crate::{DOMAINS, Primitive, for_each_mode, opengl, patterns, random_factors};

const CONTROL: &str = "
    layout(vertices = 1) out;
    uniform float factors[6];
    void main() {
        for (int k = 0; k < 4; k++) gl_TessLevelOuter[k] = factors[k];
        for (int k = 0; k < 2; k++) gl_TessLevelInner[k] = factors[4 + k];
    }";

fn ask_driver(domain: Domain, partition: Partition, cases: &[PatchFactors]) -> Vec<Vec<Primitive>> {
    // OpenGL leaves the inner triangles to the driver. Mesa's software one follows Direct3D's rules.
    let gl = &opengl::open("llvmpipe").unwrap();
    let shape = ["quads", "triangles", "isolines"][domain as usize];
    let spacing = ["equal", "equal", "fractional_even", "fractional_odd"][partition as usize];
    let evaluate = format!(
        "layout({shape}, {spacing}_spacing, ccw) in; out vec2 place; void main() {{ place = gl_TessCoord.xy; }}"
    );
    let stages = [
        (glow::VERTEX_SHADER, "void main() {}".to_owned()),
        (glow::TESS_CONTROL_SHADER, CONTROL.to_owned()),
        (glow::TESS_EVALUATION_SHADER, evaluate),
    ];
    let program = opengl::program(gl, &stages, &["place"]).unwrap();
    // OpenGL has no pow2 mode: it is the integer mode on factors that are already rounded.
    let round = |factor: f32| {
        if partition == Partition::Pow2 && factor > 1.0 { factor.min(64.0).log2().ceil().exp2() } else { factor }
    };
    let corners = domain.corners() as usize;

    // SAFETY: plain OpenGL calls on the current context.
    unsafe {
        gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
        let target = gl.create_renderbuffer().ok();
        gl.bind_renderbuffer(glow::RENDERBUFFER, target);
        gl.renderbuffer_storage(glow::RENDERBUFFER, glow::RGBA8, 1, 1);
        gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, glow::RENDERBUFFER, target);
        gl.enable(glow::RASTERIZER_DISCARD);
        gl.use_program(Some(program));
        gl.bind_buffer_base(glow::TRANSFORM_FEEDBACK_BUFFER, 0, gl.create_buffer().ok());
        gl.buffer_data_size(glow::TRANSFORM_FEEDBACK_BUFFER, 8192 * 24, glow::STREAM_READ);
        let query = gl.create_query().unwrap();
        let ask = |case: &PatchFactors| {
            let factors: Vec<_> = case.edge.into_iter().chain(case.inside).map(round).collect();
            gl.uniform_1_f32_slice(gl.get_uniform_location(program, "factors").as_ref(), &factors);
            gl.begin_query(glow::TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, query);
            gl.begin_transform_feedback(if corners == 2 { glow::LINES } else { glow::TRIANGLES });
            gl.draw_arrays(glow::PATCHES, 0, 1);
            gl.end_transform_feedback();
            gl.end_query(glow::TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
            let mut places = vec![[0f32; 2]; corners * gl.get_query_parameter_u32(query, glow::QUERY_RESULT) as usize];
            gl.get_buffer_sub_data(glow::TRANSFORM_FEEDBACK_BUFFER, 0, bytemuck::cast_slice_mut(&mut places));
            places
                .chunks(corners)
                .map(|primitive| primitive.iter().map(|place| place.map(|x| (x * 65536.0).round() as i64)).collect())
                .collect()
        };
        cases.iter().map(ask).collect()
    }
}

#[test]
fn every_pattern_equals_the_drivers_to_the_bit() {
    for_each_mode(&DOMAINS, 200, |tessellator, random| {
        let mut cases: Vec<_> =
            (0..7).flat_map(|level| [0.0, 1.0].map(|less| PatchFactors::uniform((1 << level) as f32 - less))).collect();
        for (slot, odd) in (0..6).flat_map(|slot| [0.0, -1.0, f32::NAN, f32::INFINITY].map(|odd| (slot, odd))) {
            let mut case = random_factors(random);
            *case.edge.iter_mut().chain(&mut case.inside).nth(slot).unwrap() = odd;
            cases.push(case);
        }
        cases.resize_with(200, || random_factors(random));

        let config = tessellator.config();
        // On its own thread, because wgpu's OpenGL back end takes over this one's context.
        let theirs = std::thread::scope(|scope| {
            scope.spawn(|| ask_driver(config.domain, config.partition, &cases)).join().unwrap()
        });
        for ((ours, theirs), case) in patterns(tessellator, &cases).into_iter().zip(theirs).zip(&cases) {
            assert!(canonical(ours) == canonical(theirs), "{:?} {:?} {case:?}", config.domain, config.partition);
        }
    });
}

#[test]
fn the_stored_digests_are_the_drivers() {
    let of_mode = |&(domain, partition, _): &_| digests::digest(ask_driver(domain, partition, &digests::cases()));
    assert_eq!(digests::DRIVERS.each_ref().map(of_mode), digests::DRIVERS.map(|mode| mode.2));
}
