// From a patch's raw factors to its pattern: how many segments each side has, and how many
// vertices and primitives that makes. Factors and coordinates are 16.16 fixed point from here on.

// use tessellator/factors.wgsl: PatchFactors
// use tessellator/mode.wgsl: ISOLINE, QUAD, TRI, domain, is_even
// use tessellator/partition.wgsl: FIXED_ONE, PARTITION_INTEGER, PARTITION_POW2, fixed_factors, segment_counts
// use tessellator/spacing.wgsl: just_over_one

struct Pattern {
    // Sides that the domain lacks repeat one that it has.
    edge: vec4u,
    inside: vec2u,
    edge_segments: vec4u,
    inside_segments: vec2u,
    dropped: bool,
}

// Tests the bits, because a shader compiler may assume that no float is NaN.
fn is_positive(factors: vec4f) -> vec4<bool> {
    const INFINITY_BITS = 0x7f800000u;
    return bitcast<vec4u>(factors) - 1u < vec4u(INFINITY_BITS);
}

fn round_factors(raw: vec4f, most: f32, scale: f32, partitioning: u32) -> vec4u {
    let limited = min(select(vec4f(1.0), raw, is_positive(raw)), vec4f(most));
    return fixed_factors(limited * scale, partitioning);
}

// No factor counts for more than `most`, and each is then scaled.
fn make_pattern(factors: PatchFactors, most: f32, scale: f32, partitioning: u32) -> Pattern {
    var raw_edge = factors.edge;
    var raw_inside = factors.inside;
    if domain() == TRI {
        raw_edge = raw_edge.xyzz;
        raw_inside = raw_inside.xx;
    } else if domain() == ISOLINE {
        raw_edge = raw_edge.xyyy;
        raw_inside = raw_edge.yy;
    }

    var pattern: Pattern;
    pattern.dropped = !all(is_positive(raw_edge));
    pattern.edge = round_factors(raw_edge, most, scale, partitioning);
    pattern.inside = round_factors(raw_inside.xyxy, most, scale, partitioning).xy;
    if is_even() && domain() == TRI {
        // Up to two segments a side can do without an inner vertex. Three make the first.
        let finest = max(pattern.edge.x, max(pattern.edge.y, pattern.edge.z));
        let is_rim = finest <= 2u * FIXED_ONE && all(pattern.inside.xxxx <= pattern.edge);
        pattern.inside = select(max(pattern.inside, vec2u(3u * FIXED_ONE)), vec2u(finest), is_rim);
    } else if domain() != ISOLINE && any(max(pattern.edge, pattern.inside.xyxy) > vec4u(FIXED_ONE)) {
        pattern.inside = max(pattern.inside, vec2u(just_over_one(partitioning)));
    }
    pattern.edge_segments = segment_counts(pattern.edge, partitioning);
    pattern.inside_segments = segment_counts(pattern.inside.xyxy, partitioning).xy;

    if domain() == ISOLINE {
        // Lines come in whole numbers in every partition.
        let whole = select(PARTITION_INTEGER, PARTITION_POW2, partitioning == PARTITION_POW2);
        pattern.edge.x = round_factors(raw_edge, most, scale, whole).x;
        pattern.edge_segments.x = pattern.edge.x >> 16u;
    }
    return pattern;
}

// Every factor is 1: the patch is its own corners.
fn is_undivided(pattern: Pattern) -> bool {
    return pattern.inside_segments.x == 1u;
}

// The vertices on the patch's border; there are as many segments.
fn border_count(pattern: Pattern) -> u32 {
    let n = pattern.edge_segments;
    return n.x + n.y + n.z + select(0u, n.w, domain() == QUAD);
}

// The tri domain's inside is nested rings. This counts the vertices within one whose sides have
// `side` segments.
fn vertices_within_ring(side: u32) -> u32 {
    return 3u * (side - 1u) * (side - 1u) / 4u + u32(side % 2u == 0u && side > 0u);
}

fn vertex_count(pattern: Pattern) -> u32 {
    if domain() == ISOLINE {
        return pattern.edge_segments.x * (pattern.edge_segments.y + 1u);
    }
    let n = pattern.inside_segments;
    let in_tri = select(vertices_within_ring(n.x), (n.x - 1u) * (n.x - 2u) / 2u, is_even());
    return border_count(pattern) + select(in_tri, (n.x - 1u) * (n.y - 1u), domain() == QUAD);
}

fn primitive_count(pattern: Pattern) -> u32 {
    if domain() == ISOLINE {
        return pattern.edge_segments.x * pattern.edge_segments.y;
    }
    // Euler's formula, for any triangulation of a disc.
    return 2u * vertex_count(pattern) - border_count(pattern) - 2u;
}
