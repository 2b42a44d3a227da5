// Measures how much each triangle bends, once for each pose that detail by error meets. An edge keeps
// the most among its triangles, since those beside it reach into both.

// use surface/form.wgsl: DISPLACED, form
// use surface/mesh/curved.wgsl: control_net, posed
// use surface/mesh/posed.wgsl: triangle_at
// use surface/thread.wgsl: thread_number
// use surface/unit.wgsl: unit_or

// `EdgeFacts`. Floats with no sign sort as their bits do.
struct Gauges {
    other_side: vec2u,
    bend: atomic<u32>,
    turn: atomic<u32>,
}
@group(1) @binding(0) var<storage, read_write> gauges: array<Gauges>;

// The largest second difference of the control points that run along one side: two on the side
// itself, and one through the middle.
fn bend_along(start: vec3f, handles: mat2x3f, end: vec3f, across: mat3x3f) -> f32 {
    let on_side = max(length(start - 2.0 * handles[0] + handles[1]), length(handles[0] - 2.0 * handles[1] + end));
    return max(on_side, length(across * vec3f(1.0, -2.0, 1.0)));
}

@compute @workgroup_size(64)
fn gauge_triangles(@builtin(global_invocation_id) id: vec3u) {
    if thread_number(id) >= form.patches {
        return;
    }
    let pose = posed(triangle_at(thread_number(id)));
    let net = control_net(pose);
    // A triangle strays from a surface by at most a sixth of the largest second derivative along its
    // sides, and a cubic's is at most six times its largest second difference.
    let bend = max(
        bend_along(net.second, net.a, net.third, mat3x3f(net.c[1], net.middle, net.b[0])),
        max(
            bend_along(net.third, net.b, vec3f(0.0), mat3x3f(net.a[1], net.middle, net.c[0])),
            bend_along(vec3f(0.0), net.c, net.second, mat3x3f(net.b[1], net.middle, net.a[0])),
        ),
    );
    var turn = 0.0;
    if DISPLACED {
        let d = pose.directions;
        // A blend of directions is shorter than 1, and making it a unit speeds its turning.
        let shortest = unit_or(d * vec3f(1.0), vec3f(0.0)) * d;
        turn = max(distance(d[0], d[1]), max(distance(d[1], d[2]), distance(d[2], d[0])))
            / max(min(shortest.x, min(shortest.y, shortest.z)), 0.1);
    }
    for (var side = 0u; side < 3u; side++) {
        let edge = pose.triangle.sides[side] / 2u;
        atomicMax(&gauges[edge].bend, bitcast<u32>(bend));
        atomicMax(&gauges[edge].turn, bitcast<u32>(turn));
    }
}
