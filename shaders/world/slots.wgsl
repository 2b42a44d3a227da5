// From a vertex of the tessellator back to the patch that it came from.
//
// A slot is two items: its edge factors; then its inside factors, its patch's number, and a link. A root's link is its
// entry in the roster, and a piece's is its root's slot. A piece also has an outline: its corners' u, and their v.

// use tessellator/factors.wgsl: PatchFactors
// use tessellator/vertex.wgsl: PatchVertex, patch_index, patch_uv
// use world/pool.wgsl: GROUP
// use world/roster.wgsl: FIRST_PATCH, LONE, NO_SLOT, Patch, find_entry, has_triangles, header, patch_in, shape
// use world/roster.wgsl: sibling_of, unmirrored

struct Slots {
    roots: u32,
    items: array<vec4u>,
}
@group(GROUP) @binding(3) var<storage, read> slots: Slots;
@group(GROUP) @binding(4) var<storage, read> packed_vertices: array<vec2u>;

// Without pieces, or without whole clusters, a vertex is spared the test for them.
const SPLITS = true;
const HAS_CLUSTERS = true;

// Every (u, v) is a whole number of these. Then 1 - u is exact, and a neighbour that walks an edge
// the other way finds the very same points.
const GRAINS = 16777216.0;

// Marks a vertex of a whole cluster, which has no slot. Its patch number then counts within the cluster, and the
// cluster's first patch comes with the instance or in place of the fractions of (u, v).
const IN_CLUSTER = 0x80000000u;

fn drawn_roots() -> u32 {
    return select(slots.roots, header.patch_count, LONE);
}

// Measured from the nearest corner. On a side that leaves one product, which the piece across the
// side also finds, whichever way it runs.
fn place_in_patch(u: vec4f, v: vec4f, at: vec2f) -> vec2f {
    let in_quad = vec4f(1.0 - at.xx, at.xx) * vec4f(at.y, 1.0 - at.yy, at.y);
    let weights = select(in_quad, vec4f(at.y, 1.0 - at.x - at.y, at.x, 0.0), has_triangles());
    let one = select(vec3f(u.x, v.x, weights.x), vec3f(u.y, v.y, weights.y), weights.y > weights.x);
    let other = select(vec3f(u.z, v.z, weights.z), vec3f(u.w, v.w, weights.w), weights.w > weights.z);
    let nearest = select(one.xy, other.xy, other.z > one.z);
    let steps = mat2x4f(u - nearest.x, v - nearest.y);
    let counts = vec4f(weights > vec4f(0.0));
    // That product has one expression of its own, since a compiler may round each term of a sum in another way.
    let along_side = (counts * steps) * (1.0 - max(one.z, other.z));
    return nearest + round(select(weights * steps, along_side, dot(counts, vec4f(1.0)) <= 2.0) * GRAINS) / GRAINS;
}

struct Location {
    owner: Patch,
    // In the shape's (u, v).
    place: vec2f,
    // The same as the tessellator saw it. In a patch that was not split, the piece is the patch's number.
    piece: u32,
    place_in_piece: vec2f,
}

fn locate(given: PatchVertex) -> Location {
    let is_whole = HAS_CLUSTERS & (given.packed.y >= IN_CLUSTER);
    let input = PatchVertex(select(given.packed, vec2u(0u, given.packed.y - IN_CLUSTER), is_whole), 0u);
    let slot = patch_index(input) + given.instance_patch;
    let is_piece = SPLITS & !is_whole & (slot >= drawn_roots());

    var root = slot;
    var outline: mat2x4f;
    if is_piece {
        root = slots.items[2u * slot + 1u].w;
        let at = 2u * (header.first_outline + slot - drawn_roots());
        outline = mat2x4f(bitcast<vec4f>(slots.items[at]), bitcast<vec4f>(slots.items[at + 1u]));
    }
    var links = vec2u(root, 0u);
    if is_whole {
        let first = given.packed.x + given.instance_patch;
        links = vec2u(first, find_entry(FIRST_PATCH, first));
    } else if !LONE {
        links = vec2u(slots.items[2u * root + 1u].z, slots.items[2u * root + 1u].w);
    }
    var owner = patch_in(links.y, links.x);

    // A shape's last cluster may be short. The triangles past its end collapse to a point.
    let index = owner.index + select(0u, patch_index(input), is_whole);
    let is_spare = is_whole & (index >= shape.patches);
    owner = sibling_of(owner, select(index, owner.index, is_spare));
    owner.slot = select(root, NO_SLOT, is_whole);
    let uv = select(patch_uv(input), vec2f(0.0), is_spare);
    var place = uv;
    if is_piece {
        place = place_in_patch(outline[0], outline[1], uv);
    }
    let piece = select(owner.number, header.patch_count + slot - drawn_roots(), is_piece);
    return Location(owner, unmirrored(owner, place), piece, uv);
}

// A dropped slot has only its edges.
fn drawn_factors(slot: u32) -> PatchFactors {
    let edge = bitcast<vec4f>(slots.items[2u * slot]);
    return PatchFactors(edge, select(vec2f(0.0), bitcast<vec2f>(slots.items[2u * slot + 1u].xy), edge.x > 0.0));
}

// The slot of a patch or a piece. A patch that was culled with its cluster, or is drawn with it, has none.
fn slot_of(number: u32) -> u32 {
    if LONE || number >= header.patch_count {
        return number - header.patch_count + drawn_roots();
    }
    var slot = 0u;
    for (var count = slots.roots; count > 1u; count -= count / 2u) {
        let tried = slot + count / 2u;
        slot = select(slot, tried, slots.items[2u * tried + 1u].z <= number);
    }
    return select(NO_SLOT, slot, slots.roots > 0u && slots.items[2u * slot + 1u].z == number);
}

// The whole clusters' pattern is in no view's buffer. Its corners are numbered from `IN_CLUSTER` on.
fn packed_corner(vertex: u32) -> vec2u {
    let k = vertex - IN_CLUSTER;
    let in_cluster = vec2u(0u, IN_CLUSTER | ((k / 3u) << 2u) | ((k + 2u) % 3u));
    return select(packed_vertices[vertex % IN_CLUSTER], in_cluster, vertex >= IN_CLUSTER);
}
