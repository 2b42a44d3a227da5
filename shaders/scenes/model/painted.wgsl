// What the library does not know of a vertex or a face. An instance's material number says where its mesh's start.

// use scenes/model/painted_triangles.wgsl: face_of
// use world/placing.wgsl: PatchwaveVertex

struct Painting {
    // The square root of each channel, in a byte.
    colour: u32,
    material: u32,
    second_uv: vec2f,
}

@group(1) @binding(1) var paintings: texture_2d<u32>;

// The number's high bits.
const BY_FACE = 1u << 31u;
const ALL_ALIKE = 1u << 30u;
const IS_FACETED = 1u << 29u;

fn painting(point: PatchwaveVertex, index: u32) -> Painting {
    let texel = point.material % IS_FACETED + select(index, 0u, (point.material & ALL_ALIKE) != 0u);
    let words = textureLoad(paintings, vec2u(texel % 8192u, texel / 8192u), 0);
    return Painting(words.x, words.y, bitcast<vec2f>(words.zw));
}

// A mesh's vertices are split between materials, so any one can say. A cage's are shared, so it goes by the face.
fn material_of(point: PatchwaveVertex) -> u32 {
    return painting(point, select(point.sources.x, face_of(point), point.material >= BY_FACE)).material;
}
