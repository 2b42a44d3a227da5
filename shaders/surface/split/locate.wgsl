// From a vertex of a piece back to the patch that it came from.

// use surface/form.wgsl: GROUP
// use surface/split/piece.wgsl: GRAINS, HAS_TRIANGLES, Record
// use surface/table_rows.wgsl: texel_of
// use surface/textures.wgsl: WordTexture, load_words
// use tessellator/vertex.wgsl: PatchVertex, patch_index, patch_uv

@group(GROUP) @binding(2) var<storage, read> drawn: array<Record>;
// A copy of the pieces' outlines, as a table.
@group(GROUP) @binding(8) var outlines: WordTexture;

// Without splitting a vertex is spared the test.
const SPLITS = true;

struct PatchwavePlace {
    patch_number: u32,
    place: vec2f,
    // The same as the tessellator saw it. In a patch that was not split, they are equal.
    piece: u32,
    place_in_piece: vec2f,
}

// Measured from the nearest corner. On a side that leaves one product, which the piece across the
// side also finds, whichever way it runs.
fn place_in_patch(u: vec4f, v: vec4f, at: vec2f) -> vec2f {
    let in_quad = vec4f(1.0 - at.xx, at.xx) * vec4f(at.y, 1.0 - at.yy, at.y);
    let weights = select(in_quad, vec4f(at.y, 1.0 - at.x - at.y, at.x, 0.0), HAS_TRIANGLES);
    let one = select(vec3f(u.x, v.x, weights.x), vec3f(u.y, v.y, weights.y), weights.y > weights.x);
    let other = select(vec3f(u.z, v.z, weights.z), vec3f(u.w, v.w, weights.w), weights.w > weights.z);
    let nearest = select(one.xy, other.xy, other.z > one.z);
    return nearest + round(vec2f(dot(u - nearest.x, weights), dot(v - nearest.y, weights)) * GRAINS) / GRAINS;
}

fn outline_item(index: u32, item: u32) -> vec4f {
    return bitcast<vec4f>(load_words(outlines, texel_of(4u * index + item)));
}

fn locate(input: PatchVertex, first_piece: u32) -> PatchwavePlace {
    let number = patch_index(input);
    var found = PatchwavePlace(number, patch_uv(input), number, patch_uv(input));
    if SPLITS && number >= first_piece {
        let index = number - first_piece;
        found.patch_number = u32(i32(outline_item(index, 2u).x));
        found.place = place_in_patch(outline_item(index, 0u), outline_item(index, 1u), found.place);
    }
    return found;
}
