// A curved triangle's points, for measuring.

// use world/shapes/mesh/shape.wgsl: Posed, border_base, inner_base, posed, triangle_at, with_unit_direction
// use world/shapes/point.wgsl: BasePoint

// replaces world/probe.wgsl

var<private> probed: Posed;

fn begin_probing(index: u32) {
    probed = posed(triangle_at(index));
}

fn probe(index: u32, place: vec2f, is_drawn: bool) -> BasePoint {
    let weights = vec3f(place, 1.0 - place.x - place.y);
    var base = inner_base(probed, weights);
    if is_drawn && any(weights == vec3f(0.0)) {
        base = border_base(probed, weights);
    }
    return with_unit_direction(base);
}
