// A mesh's materials, with their textures.

// use render/colour.wgsl: decode_srgb
// use render/frame.wgsl: frame
// use render/vertex.wgsl: Fragment
// use scenes/model/painted.wgsl: PAINTED_SOURCES, painting_of
// use scenes/model/pbr.wgsl: Substance, shade_substance
// use scenes/model/relief.wgsl: relief_normal, sunlit_model
// use surface/gradients.wgsl: uv_gradients
// use surface/placing.wgsl: PatchwaveVertex
// use surface/unit.wgsl: unit_or
// use surface/vertex.wgsl: patchwave_vertex_at

// replaces render/shading.wgsl

struct Material {
    colour: vec4f,
    emissive: vec3f,
    cutoff: f32,
    metallic: f32,
    roughness: f32,
    normal_scale: f32,
    // Layers of `pictures`, or -1.
    colour_layer: i32,
    metallic_roughness_layer: i32,
    normal_layer: i32,
    emissive_layer: i32,
    occlusion_layer: i32,
}

// What the surface does not know of a vertex.
struct Painting {
    // The square root of each channel, in a byte.
    colour: u32,
    material: u32,
}

@group(1) @binding(0) var<uniform> model_size: vec4f;
@group(1) @binding(1) var<storage, read> paintings: array<Painting>;
// Four texels for each, and 512 of them in a row.
@group(1) @binding(2) var materials: texture_2d<u32>;
@group(1) @binding(3) var pictures: texture_2d_array<f32>;
@group(1) @binding(4) var tiling: sampler;

// A bare mesh then pays for no texture and no colours.
override TEXTURED: bool = true;
override COLOURED: bool = true;

fn material_at(index: u32) -> Material {
    let first = vec2u(index % 512u * 4u, index / 512u);
    let glow = bitcast<vec4f>(textureLoad(materials, first + vec2u(1u, 0u), 0));
    let finish = textureLoad(materials, first + vec2u(2u, 0u), 0);
    let numbers = bitcast<vec3f>(finish.xyz);
    let layers = bitcast<vec4i>(textureLoad(materials, first + vec2u(3u, 0u), 0));
    return Material(
        bitcast<vec4f>(textureLoad(materials, first, 0)),
        glow.xyz, glow.w,
        numbers.x, numbers.y, numbers.z,
        bitcast<i32>(finish.w), layers.x, layers.y, layers.z, layers.w,
    );
}

fn texel(layer: i32, uv: vec2f, absent: vec4f) -> vec4f {
    if !TEXTURED {
        return absent;
    }
    return select(absent, textureSample(pictures, tiling, uv, max(layer, 0)), layer >= 0);
}

fn vertex_colour(point: PatchwaveVertex) -> vec4f {
    if !COLOURED {
        return vec4f(1.0);
    }
    let roots = mat3x4f(
        unpack4x8unorm(paintings[point.sources.x].colour),
        unpack4x8unorm(paintings[point.sources.y].colour),
        unpack4x8unorm(paintings[point.sources.z].colour),
    );
    var root = roots * point.weights.xyz;
    if PAINTED_SOURCES == 4u {
        root += unpack4x8unorm(paintings[point.sources.w].colour) * point.weights.w;
    }
    return root * root;
}

fn surface_colour(fragment: Fragment) -> vec4f {
    let point = patchwave_vertex_at(fragment.index, fragment.uv);
    let material = material_at(paintings[painting_of(point)].material);
    let uv = fragment.coordinates;
    let picture = texel(material.colour_layer, uv, vec4f(1.0));
    let colour = material.colour * vec4f(decode_srgb(picture.rgb), picture.a) * vertex_colour(point);
    let packed = texel(material.metallic_roughness_layer, uv, vec4f(1.0));
    let glow = material.emissive * decode_srgb(texel(material.emissive_layer, uv, vec4f(1.0)).rgb);
    let occlusion = texel(material.occlusion_layer, uv, vec4f(1.0)).r;

    let along = uv_gradients(fragment.position, fragment.normal, uv);
    let tilt = (2.0 * texel(material.normal_layer, uv, vec4f(0.5, 0.5, 1.0, 1.0)).xyz - 1.0)
        * vec3f(vec2f(material.normal_scale), 1.0);
    let axes = mat3x3f(unit_or(along[0], vec3f(0.0)), -unit_or(along[1], vec3f(0.0)), relief_normal(fragment));
    let normal = axes * tilt;
    if colour.a < material.cutoff {
        discard;
    }

    // Both sides are lit. Near an outline a smooth normal can face away while its triangle does not.
    let facing = dot(fragment.normal, normalize(frame.eye - fragment.position));
    let side = select(1.0, -1.0, facing < select(0.3, -0.6, fragment.front));
    let substance = Substance(colour.rgb, material.metallic * packed.b, material.roughness * packed.g, occlusion);
    let lit = sunlit_model(fragment, side * fragment.normal, model_size.x);
    return vec4f(
        shade_substance(substance, fragment.position, side * unit_or(normal, fragment.normal), lit) + 2.0 * glow,
        1.0,
    );
}
