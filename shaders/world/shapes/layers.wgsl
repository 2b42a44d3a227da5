// Displacement by more than one map of heights. Each face lies in one *layer*: a material's map, or one of its UDIM
// tiles, which holds heights or vectors. Under a function each patch is a layer, of samples that only bound it.
//
// The table opens with the longest offset of all. Then each layer takes three items. A function's layers are alike and
// lie one after another, so they share one entry.

// use world/pool.wgsl: pool_floats, pool_word, pool_words
// use world/roster.wgsl: FUNCTION, is_form, is_layered, shape
// use world/shapes/point.wgsl: BasePoint

const REPEATS = 1u;
const HAS_VECTORS = 2u;
const IN_OBJECT_SPACE = 4u;
// Two numbers to a word, as shares of `Layer.range`.
const IS_PACKED = 8u;

struct Layer {
    flags: u32,
    range: f32,
    // Its number among those that share its entry.
    stacked: u32,
    // From the shape's texture coordinates to its own.
    scale: vec2f,
    shift: vec2f,
}

var<private> layer: Layer;

fn layer_table() -> u32 {
    return shape.patches_across;
}

// Makes this layer the shape's map.
fn enter_layer(number: u32) {
    let stacked = select(0u, number, is_form(FUNCTION));
    let entry = layer_table() + 1u + 3u * (number - stacked);
    let first = pool_words(entry);
    let second = pool_words(entry + 1u);
    let placing = pool_floats(entry + 2u);
    shape.size = first.xy;
    shape.map = first.z + stacked * first.x * first.y;
    shape.pyramid = first.w;
    shape.squares = second.x;
    layer = Layer(second.y, bitcast<f32>(second.z), stacked, placing.xy, placing.zw);
}

fn layer_is(flag: u32) -> bool {
    return is_layered() & ((layer.flags & flag) != 0u);
}

// That of a cage's face or of a Bézier patch. A mesh's vertices name their own.
fn layer_of_face(face: u32, index: u32) -> u32 {
    return select(pool_word(shape.twins, face), index, is_form(FUNCTION));
}

// Where a point lies in the map of its layer, which is entered.
fn chart_of(base: BasePoint) -> vec2f {
    return select(base.uv, select(base.uv, base.frame.xy, is_form(FUNCTION)) * layer.scale + layer.shift, is_layered());
}

// A height is a vector along z.
fn layer_texel(number: u32) -> vec3f {
    let is_packed = layer_is(IS_PACKED);
    let half_words = number * select(1u, 4u, layer_is(HAS_VECTORS)) * select(2u, 1u, is_packed);
    let item = pool_words(shape.map + half_words / 8u);
    let word = item[half_words / 2u % 4u];
    let pair = unpack2x16snorm(word) * layer.range;
    let packed = vec3f(pair, unpack2x16snorm(select(item.y, item.w, half_words % 8u == 4u)).x * layer.range);
    let height = select(bitcast<f32>(word), select(pair.x, pair.y, half_words % 2u == 1u), is_packed);
    return select(vec3f(0.0, 0.0, height), select(bitcast<vec3f>(item.xyz), packed, is_packed), layer_is(HAS_VECTORS));
}
