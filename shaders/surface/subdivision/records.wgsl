// What never changes about a cage, and its points.

// use surface/form.wgsl: GROUP
// use surface/table_rows.wgsl: texel_of
// use surface/textures.wgsl: WordTexture, load_words

@group(GROUP) @binding(6) var cage_records: WordTexture;
// The cage's vertices, and then its texture coordinates.
@group(GROUP) @binding(7) var cage_points: WordTexture;

fn cage_record(item: u32) -> vec4u {
    return load_words(cage_records, texel_of(item));
}

fn cage_point(index: u32) -> vec3f {
    return bitcast<vec3f>(load_words(cage_points, texel_of(index)).xyz);
}

// The table opens with seven items for each patch. The first two are sheets: see leaves.wgsl.
const POSITIONS = 0u;
const UVS = 1u;
// Which quarter of a quad it is, each way; its face's sides; and the user's number for that face.
const PLACING = 2u;
// Four of the face's vertices.
const SOURCES = 3u;
// For each side, the first and the last side along its edge: 8 × patch + 2 × side, plus one if that one
// runs the other way.
const FIRST_SIDES = 4u;
const LAST_SIDES = 5u;
// For each corner, the first at its place: 4 × patch + 2 × v + u.
const FIRST_CORNERS = 6u;
// In any of those, says that this patch has a normal or texture coordinates of its own there.
const SPLIT = 0x80000000u;

fn patch_record(index: u32, which: u32) -> vec4u {
    return cage_record(7u * index + which);
}

struct Leaf {
    // The item with its rectangle in its sheet. Then come one around it and the rest of its quarter, and its weights.
    first: u32,
    // Where the points that it is blended from are listed, and how many they are.
    list: u32,
    sources: u32,
    // The leaves from this one to the end of its quarter of the sheet.
    rest: u32,
}

fn leaf_at(item: u32) -> Leaf {
    let record = cage_record(item);
    return Leaf(record.x, record.y, record.z, record.w);
}
