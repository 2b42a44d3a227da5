// What the last encode decided.

// use surface/patches.wgsl: as_tessellated
// use surface/split/locate.wgsl: drawn
// use surface/split/piece.wgsl: UNDIVIDED
// use tessellator/factors.wgsl: PatchFactors

// A patch that was split has negative edges.
fn factors_of(number: u32, is_mirrored: bool) -> PatchFactors {
    let edge = abs(drawn[number].first);
    let is_short = edge.x == 0.0 || edge.x == UNDIVIDED;
    let inside = select(drawn[number].second.xy, sign(edge.xx), is_short);
    return as_tessellated(PatchFactors(select(edge, sign(edge.xxxx), is_short), inside), is_mirrored);
}
