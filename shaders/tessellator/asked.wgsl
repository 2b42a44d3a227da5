// The pattern that a patch asks for.

// use tessellator/factors.wgsl: PatchFactors, uniform_factors
// use tessellator/rounding.wgsl: Pattern, make_pattern, unsplit
// use tessellator/shared.wgsl: params

@group(0) @binding(1) var<storage, read> factors: array<PatchFactors>;

fn pattern_of(index: u32, scale: f32) -> Pattern {
    // Most patches of a large scene are dropped or undivided, and one factor is enough to tell.
    let first = factors[index].edge.x;
    var asked = uniform_factors(first);
    if first != 0.0 && first != params.shorthand {
        asked = factors[index];
    }
    return make_pattern(unsplit(asked, index, scale), scale);
}
