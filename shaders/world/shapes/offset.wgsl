// How far displacement moves a point, whatever its form.

// use maths/unit.wgsl: unit_or
// use world/roster.wgsl: FUNCTION, is_form, is_layered, shape
// use world/shapes/layers.wgsl: IN_OBJECT_SPACE, chart_of, enter_layer, layer, layer_is
// use world/shapes/map.wgsl: displacement_at, vector_at
// use world/shapes/point.wgsl: BasePoint
// use world/shapes/function.wgsl: patchwave_displacement // if HAS_FUNCTION

// As the user's function gives it. A number that is not finite moves nothing.
fn function_offset(base: BasePoint) -> vec3f {
    var offset: vec3f;
    offset = patchwave_displacement(base.position, base.direction, base.uv); // if HAS_FUNCTION
    return select(vec3f(0.0), offset, (bitcast<vec3u>(offset) & vec3u(0x7f800000u)) < vec3u(0x70000000u));
}

// The base's direction is of unit length. This enters its layer.
fn offset_of(base: BasePoint) -> vec3f {
    if !is_layered() {
        return base.direction * displacement_at(base.uv);
    }
    enter_layer(base.layer);
    if is_form(FUNCTION) {
        return shape.displacement * function_offset(base);
    }
    let texel = vector_at(chart_of(base));
    let tangent = unit_or(base.frame.xyz - base.direction * dot(base.direction, base.frame.xyz), vec3f(0.0));
    let turned = mat3x3f(tangent, base.frame.w * cross(base.direction, tangent), base.direction) * texel;
    return select(turned, texel, layer_is(IN_OBJECT_SPACE));
}

// The derivatives of a base point by u and by v.
struct BaseRates {
    position: mat2x3f,
    direction: mat2x3f,
    uv: mat2x2f,
}

struct Lifted {
    offset: vec3f,
    // The derivatives of the displaced surface.
    tangents: mat2x3f,
}

// For a layered shape: the offset of the point that is `drawn`, and the tangents at the patch's `own`, by central
// differences. They span a texel, or under a function as little as rounding allows.
fn lifted_at(drawn: BasePoint, own: BasePoint, rates: BaseRates) -> Lifted {
    enter_layer(own.layer);
    let texels = layer.scale * vec2f(shape.size);
    let for_map = 0.5 / max(vec2f(length(rates.uv[0] * texels), length(rates.uv[1] * texels)), vec2f(8.0));
    let lengths = max(vec2f(length(rates.position[0]), length(rates.position[1])), vec2f(1e-30));
    let for_function = clamp(length(own.position) / (16384.0 * lengths), vec2f(1.0 / 8192.0), vec2f(0.0625));
    let steps = select(for_map, for_function, is_form(FUNCTION));

    var lifted = Lifted(vec3f(0.0), rates.position);
    // One loop, so that the function is compiled once.
    for (var k = 0u; k < 5u; k++) {
        let way = vec2f(vec2u((k + 1u) / 2u) == vec2u(1u, 2u)) * select(-1.0, 1.0, k % 2u == 1u);
        var base = drawn;
        if k > 0u {
            base = own;
            base.position += rates.position * (way * steps);
            base.direction = unit_or(own.direction + rates.direction * (way * steps), own.direction);
            base.uv += rates.uv * (way * steps);
        }
        let offset = offset_of(base);
        let weights = 0.5 * way / steps;
        lifted.offset = select(lifted.offset, offset, k == 0u);
        lifted.tangents += mat2x3f(offset * weights.x, offset * weights.y);
    }
    return lifted;
}
