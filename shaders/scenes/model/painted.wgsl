// What the library does not know of a vertex or a face. An instance's material number says where its mesh's start.

// use scenes/model/painted_triangles.wgsl: PAINTED_SOURCES, face_of
// use world/placing.wgsl: PatchwaveVertex

struct Painting {
    // The square root of each channel, in a byte.
    colour: u32,
    material: u32,
    // The bits of a vertex's second coordinates. For a cage's face, the paintings of its corners, if it has any.
    more: vec2u,
}

@group(1) @binding(1) var paintings: texture_2d<u32>;

// The number's high bits.
const BY_FACE = 1u << 31u;
const ALL_ALIKE = 1u << 30u;
const IS_FACETED = 1u << 29u;

fn painting(point: PatchwaveVertex, index: u32) -> Painting {
    let texel = point.material % IS_FACETED + select(index, 0u, (point.material & ALL_ALIKE) != 0u);
    let words = textureLoad(paintings, vec2u(texel % 8192u, texel / 8192u), 0);
    return Painting(words.x, words.y, words.zw);
}

// A mesh's vertices are split between materials, so any one can say. A cage's are shared, so it goes by the face.
fn material_of(point: PatchwaveVertex) -> u32 {
    return painting(point, select(point.sources.x, face_of(point), point.material >= BY_FACE)).material;
}

fn second_uv(point: PatchwaveVertex, source: u32) -> vec2f {
    return bitcast<vec2f>(painting(point, source).more);
}

// The square root of the colour at one of a point's sources.
fn colour_root(point: PatchwaveVertex, source: u32) -> vec4f {
    var index = source;
    if PAINTED_SOURCES == 4u && point.material >= BY_FACE {
        let corners = painting(point, face_of(point)).more;
        for (var corner = corners.x; corner < corners.y; corner++) {
            // A corner has its vertex in place of a material.
            index = select(index, corner, painting(point, corner).material == source);
        }
    }
    return unpack4x8unorm(painting(point, index).colour);
}
