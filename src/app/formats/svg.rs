//! One patch's pattern as a drawing for a slide or a page.

use std::io::Write;

use anyhow::Result;
use patchwave::{Domain, Mesh, PatchFactors};

const SIDE: f32 = 600.0;
const MARGIN: f32 = 70.0;

/// Where (u, v) goes in a unit square with y up. The tri domain is drawn equilateral.
pub fn lay_out(domain: Domain, [u, v]: [f32; 2]) -> [f32; 2] {
    if domain == Domain::Tri { [u + 0.5 * v, 0.067 + 0.866 * v] } else { [u, v] }
}

/// Each edge factor's label: its text, the (u, v) just outside its edge, and its turn in degrees.
pub fn edge_labels(domain: Domain) -> &'static [(&'static str, [f32; 2], f32)] {
    match domain {
        Domain::Quad => &[
            ("e0 (u = 0)", [-0.05, 0.5], -90.0),
            ("e1 (v = 0)", [0.5, -0.05], 0.0),
            ("e2 (u = 1)", [1.05, 0.5], 90.0),
            ("e3 (v = 1)", [0.5, 1.05], 0.0),
        ],
        Domain::Tri => &[
            ("e0 (u = 0)", [-0.06, 0.53], -60.0),
            ("e1 (v = 0)", [0.53, -0.06], 0.0),
            ("e2 (w = 0)", [0.53, 0.53], 60.0),
        ],
        Domain::Isoline => &[("e0 (lines)", [-0.05, 0.5], -90.0), ("e1 (segments)", [0.5, -0.05], 0.0)],
    }
}

/// The counts, with the inside factors that the domain uses.
pub fn caption(domain: Domain, factors: &PatchFactors, primitives: usize) -> String {
    let [i0, i1] = factors.inside.map(short);
    match domain {
        Domain::Quad => format!("i0 (along u): {i0}    i1 (along v): {i1}    {primitives} triangles"),
        Domain::Tri => format!("i0 (inside): {i0}    {primitives} triangles"),
        Domain::Isoline => format!("{primitives} segments"),
    }
}

pub fn short(factor: f32) -> f32 {
    (factor * 100.0).round() / 100.0
}

pub fn write_pattern(file: &mut dyn Write, domain: Domain, factors: &PatchFactors, mesh: &Mesh) -> Result<()> {
    let place = |uv| {
        let [x, y] = lay_out(domain, uv);
        [MARGIN + SIDE * x, MARGIN + SIDE * (1.0 - y)]
    };
    let (width, height) = (SIDE + 2.0 * MARGIN, SIDE + 2.4 * MARGIN);
    let primitives = mesh.indices.chunks(domain.corners() as usize);
    let weight = (60.0 / (mesh.vertices.len() as f32).sqrt()).clamp(1.2, 4.0);
    writeln!(
        file,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    )?;
    writeln!(file, r##"<rect width="{width}" height="{height}" fill="#fff"/>"##)?;
    writeln!(
        file,
        r##"<g fill="#dcedf9" stroke="#1d4e79" stroke-width="{:.2}" stroke-linejoin="round">"##,
        0.35 * weight
    )?;
    for primitive in primitives.clone() {
        let points: Vec<_> = primitive
            .iter()
            .map(|&index| place(mesh.vertices[index as usize].uv))
            .map(|[x, y]| format!("{x:.2},{y:.2}"))
            .collect();
        let shape = if domain == Domain::Isoline { "polyline" } else { "polygon" };
        writeln!(file, r#"<{shape} points="{}"/>"#, points.join(" "))?;
    }
    writeln!(file, "</g>\n<g fill=\"#e8590c\">")?;
    for [x, y] in mesh.vertices.iter().map(|vertex| place(vertex.uv)) {
        writeln!(file, r#"<circle cx="{x:.2}" cy="{y:.2}" r="{weight:.2}"/>"#)?;
    }
    writeln!(
        file,
        "</g>\n<g font-family=\"sans-serif\" font-size=\"20\" text-anchor=\"middle\" fill=\"#222\" xml:space=\"preserve\">"
    )?;
    for (&(name, uv, turn), factor) in edge_labels(domain).iter().zip(factors.edge) {
        let [x, y] = place(uv);
        writeln!(
            file,
            r#"<text y="7" transform="translate({x:.1} {y:.1}) rotate({turn})">{name}: {}</text>"#,
            short(factor)
        )?;
    }
    let caption = caption(domain, factors, primitives.len());
    Ok(writeln!(file, "<text x=\"{}\" y=\"{}\">{caption}</text>\n</g>\n</svg>", 0.5 * width, height - 24.0)?)
}
