// What the last encode decided.

// use surface/patches.wgsl: as_tessellated
// use surface/split/locate.wgsl: drawn
// use tessellator/factors.wgsl: PatchFactors

// A patch that was split has negative edges.
fn factors_of(number: u32, is_mirrored: bool) -> PatchFactors {
    return as_tessellated(PatchFactors(abs(drawn[number].first), drawn[number].second.xy), is_mirrored);
}
