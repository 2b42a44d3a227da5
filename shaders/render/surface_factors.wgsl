// The hull shader of a scene's own surface, as its world calls it.

// use render/shape.wgsl: surface_factors

fn patchwave_hull(index: u32) -> mat2x4f {
    let factors = surface_factors(index);
    return mat2x4f(factors.edge, factors.inside.xyxy);
}
