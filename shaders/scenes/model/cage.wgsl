// The lines that join the control points.

// use render/frame.wgsl: frame, to_clip
// use world/vertex.wgsl: patchwave_control_point, patchwave_vertex_at

struct CageLine {
    @builtin(position) clip: vec4f,
    @location(0) colour: vec4f,
}

const ORANGE = vec4f(1.0, 0.55, 0.2, 0.8);

// Two vertices for each side of each triangle.
@vertex
fn mesh_cage(@builtin(vertex_index) number: u32) -> CageLine {
    let triangle = patchwave_vertex_at(number / 6u, vec2f(0.0));
    return cage_end(triangle.sources[(number % 6u + 1u) / 2u % 3u], triangle.copy, ORANGE);
}

// For each Bézier patch, 12 lines along u and then 12 along v.
@vertex
fn patch_cage(@builtin(vertex_index) number: u32) -> CageLine {
    let along = number % 6u / 2u + number % 2u;
    let across = number / 6u % 4u;
    let within = select(4u * along + across, 4u * across + along, number % 48u < 24u);
    return cage_end(number / 48u * 16u + within, 0u, ORANGE);
}

struct CageEdge {
    ends: array<u32, 2>,
    sharpness: f32,
}
@group(3) @binding(0) var<storage, read> cage_edges: array<CageEdge>;

// A smooth edge is pale. A crease runs from yellow to red, which is sharp for ever.
@vertex
fn polygon_cage(@builtin(vertex_index) number: u32, @builtin(instance_index) copy: u32) -> CageLine {
    let edge = cage_edges[number / 2u];
    let crease = mix(vec4f(1.0, 0.9, 0.1, 1.0), vec4f(1.0, 0.08, 0.1, 1.0), sqrt(saturate(edge.sharpness / 10.0)));
    let colour = select(vec4f(0.9, 0.95, 1.0, 0.55), crease, edge.sharpness > 0.0);
    return cage_end(select(edge.ends[0], edge.ends[1], number % 2u == 1u), copy, colour);
}

fn cage_end(index: u32, copy: u32, colour: vec4f) -> CageLine {
    return CageLine(to_clip(mix(patchwave_control_point(index, copy), frame.eye, 0.08)), colour);
}

@fragment
fn cage_fragment(in: CageLine) -> @location(0) vec4f {
    return in.colour;
}
