// The pattern that a patch asks for.

// use tessellator/factors.wgsl: PatchFactors, uniform_factors
// use tessellator/rounding.wgsl: Pattern, make_pattern, unsplit
// use tessellator/shared.wgsl: RUN_LENGTH, params

@group(0) @binding(1) var<storage, read> factors: array<PatchFactors>;

// Most patches of a large scene are dropped or undivided, and one factor is enough to tell.
fn says_all(first: f32) -> bool {
    return (first == 0.0) | (first == params.shorthand);
}

fn pattern_of(index: u32, scale: f32) -> Pattern {
    let first = factors[index].edge.x;
    var asked = uniform_factors(first);
    if !says_all(first) {
        asked = factors[index];
    }
    return make_pattern(unsplit(asked, index, scale), scale);
}

// How many patches from `index` on are plainly alike. In a run of one, this compiles to nothing.
fn stretch_from(index: u32, end: u32) -> u32 {
    var next = index + 1u;
    if RUN_LENGTH > 1u {
        let first = factors[index].edge.x;
        while says_all(first) && next < end && factors[next].edge.x == first {
            next++;
        }
    }
    return next - index;
}
