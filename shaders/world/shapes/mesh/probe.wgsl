// A curved triangle's points, for measuring.

// use maths/unit.wgsl: unit_or
// use world/shapes/mesh/shape.wgsl: Posed, border_base, curved_point, posed, triangle_at
// use world/shapes/point.wgsl: BasePoint

// replaces world/probe.wgsl

var<private> probed: Posed;

fn begin_probing(index: u32) {
    probed = posed(triangle_at(index));
}

fn probe(index: u32, place: vec2f, is_drawn: bool) -> BasePoint {
    let weights = vec3f(place, 1.0 - place.x - place.y);
    var base = BasePoint(curved_point(probed, weights).position, probed.directions * weights, probed.uvs * weights);
    if is_drawn && any(weights == vec3f(0.0)) {
        base = border_base(probed, weights);
    }
    return BasePoint(base.position, unit_or(base.direction, vec3f(0.0)), base.uv);
}
