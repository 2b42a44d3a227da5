// A mesh's materials, and how their pictures are laid on.

struct Material {
    colour: vec4f,
    emissive: vec3f,
    cutoff: f32,
    metallic: f32,
    roughness: f32,
    normal_scale: f32,
    occlusion_strength: f32,
    // For each slot, a byte with its layer of `pictures`.
    layers: vec2u,
    is_unlit: bool,
    is_blended: bool,
    is_one_sided: bool,
    // Where it starts in `materials`.
    start: u32,
}

const COLOUR_SLOT = 0u;
const METALLIC_ROUGHNESS_SLOT = 1u;
const NORMAL_SLOT = 2u;
const EMISSIVE_SLOT = 3u;
const OCCLUSION_SLOT = 4u;
const NO_LAYER = 255u;

const WRAP_REPEAT = 0u;
const WRAP_MIRROR = 2u;

// Four texels for each; then, if MAPPED, four for each of its slots. Last comes one for each picture, with its place.
@group(1) @binding(2) var materials: texture_2d<u32>;
@group(1) @binding(3) var pictures: texture_2d_array<f32>;
@group(1) @binding(4) var tiling: sampler;

// A bare mesh then pays for no texture, and a plainly tiled one for no mapping.
override TEXTURED: bool = true;
override MAPPED: bool = true;

fn material_words(at: u32) -> vec4u {
    return textureLoad(materials, vec2u(at % 2048u, at / 2048u), 0);
}

fn material_at(index: u32) -> Material {
    let start = index * select(4u, 24u, MAPPED);
    let glow = bitcast<vec4f>(material_words(start + 1u));
    let finish = bitcast<vec4f>(material_words(start + 2u));
    let rest = material_words(start + 3u);
    return Material(
        bitcast<vec4f>(material_words(start)),
        glow.xyz, glow.w,
        finish.x, finish.y, finish.z, finish.w,
        rest.xy, rest.z % 2u == 1u, rest.z >= 2u, rest.w != 0u,
        start,
    );
}

// Texture coordinates, and how they change to the next pixel across and down.
struct Chart {
    at: vec2f,
    change: mat2x2f,
    // Those of a point that is surely on its face, which a pixel's centre need not be.
    inside: vec2f,
}

// Where a slot's picture is read, given both sets of texture coordinates.
fn chart_of(material: Material, slot: u32, sets: array<Chart, 2>) -> Chart {
    if !MAPPED {
        return sets[0];
    }
    let words = bitcast<vec4f>(material_words(material.start + 4u + 4u * slot));
    let rest = material_words(material.start + 5u + 4u * slot);
    var chart = sets[0];
    if (rest.z >> 16u) != 0u {
        chart = sets[1];
    }
    let turn = mat2x2f(words.xy, words.zw);
    return Chart(turn * chart.at + bitcast<vec2f>(rest.xy), turn * chart.change, turn * chart.inside + bitcast<vec2f>(rest.xy));
}

// One sampler serves all pictures, so other wrap modes and filters move the coordinates instead.
fn sample_mapped(material: Material, slot: u32, chart: Chart, absent: vec4f) -> vec4f {
    // A UDIM set has a bit for each tile, and their pictures in order.
    let tiles = material_words(material.start + 6u + 4u * slot);
    let is_set = any(tiles != vec4u(0u));
    let cell = select(vec2f(0.0), floor(vec2f(chart.inside.x, 1.0 - chart.inside.y)), is_set);
    let number = u32(clamp(cell.x + 10.0 * cell.y, 0.0, 127.0));
    let bit = select(vec4u(0u), vec4u(1u << (number % 32u)), vec4u(number / 32u) == vec4u(0u, 1u, 2u, 3u));
    let earlier = select(max(bit, vec4u(1u)) - 1u, vec4u(~0u), vec4u(number / 32u) > vec4u(0u, 1u, 2u, 3u));
    let is_missing = is_set && (all((tiles & bit) == vec4u(0u)) || any(cell < vec2f(0.0)) || cell.x > 9.0);
    let picture = material_words(material.start + 7u + 4u * slot).x + dot(countOneBits(tiles & earlier), vec4u(1u));
    let place = bitcast<vec4f>(material_words(picture));

    let uv = chart.at - cell * vec2f(1.0, -1.0);
    let rest = material_words(material.start + 5u + 4u * slot);
    let wrap = vec2u(rest.z, rest.z >> 8u) & vec2u(255u);
    let repeats = wrap == vec2u(WRAP_REPEAT);
    let folded = select(select(uv, fract(uv), repeats), 1.0 - abs(1.0 - 2.0 * fract(0.5 * uv)), wrap == vec2u(WRAP_MIRROR));
    // Far enough from the side that the filter does not reach around to the other.
    let footprint = abs(chart.change[0]) + abs(chart.change[1]);
    let margin = clamp(footprint, 0.5 / (place.z * vec2f(textureDimensions(pictures))), vec2f(0.5));
    let wrapped = select(clamp(folded, margin, 1.0 - margin), uv, repeats & vec2(place.z == 1.0));
    // Only a crisp picture has its size here.
    let size = vec2f(vec2u(rest.w & 0xffffu, rest.w >> 16u));
    let at = select(wrapped, (floor(wrapped * size) + 0.5) / max(size, vec2f(1.0)), rest.w != 0u);
    // In an atlas, the coarsest mipmaps blend its neighbours in.
    let change = chart.change * (place.z / max(max(footprint.x, footprint.y), 1.0));
    let found = textureSampleGrad(pictures, tiling, place.xy + place.z * at, u32(place.w), change[0], change[1]);
    return select(found, absent, is_missing);
}

fn texel(material: Material, slot: u32, sets: array<Chart, 2>, absent: vec4f) -> vec4f {
    if !TEXTURED {
        return absent;
    }
    let layer = (material.layers[slot / 4u] >> (8u * (slot % 4u))) & 255u;
    if MAPPED {
        return select(sample_mapped(material, slot, chart_of(material, slot, sets), absent), absent, layer == NO_LAYER);
    }
    return select(textureSample(pictures, tiling, sets[0].at, select(layer, 0u, layer == NO_LAYER)), absent, layer == NO_LAYER);
}
