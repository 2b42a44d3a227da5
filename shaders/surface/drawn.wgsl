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

// Only those that space a quad's points at `uv`: its edge's, twice, or the two inside ones.
fn factors_at(number: u32, is_mirrored: bool, uv: vec2f) -> vec2f {
    let at = select(uv, uv.yx, is_mirrored);
    let is_on = vec4(at == vec2f(0.0), at == vec2f(1.0));
    if any(is_on) {
        let side = firstTrailingBit(dot(vec4u(is_on), vec4u(1u, 2u, 4u, 8u)));
        return vec2f(abs(drawn[number].first[side]));
    }
    // A swizzle would read all four words.
    let inside = vec2f(drawn[number].second.x, drawn[number].second.y);
    return select(inside, inside.yx, is_mirrored);
}
