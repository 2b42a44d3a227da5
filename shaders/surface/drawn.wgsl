// What the last encode decided.

// use surface/form.wgsl: GROUP
// use surface/patches.wgsl: Patch, as_tessellated
// use tessellator/factors.wgsl: PatchFactors

@group(GROUP) @binding(2) var<storage, read> drawn_factors: array<PatchFactors>;

fn factors_of(owner: Patch) -> PatchFactors {
    return as_tessellated(drawn_factors[owner.number], owner.is_mirrored);
}
