// Shades a mesh by its materials and its vertices' colours.

// use render/colour.wgsl: decode_srgb, encode_srgb, undisplay
// use render/frame.wgsl: frame
// use render/library_surface.wgsl: BUMPED_BY_PIXEL
// use render/vertex.wgsl: Fragment
// use scenes/model/material.wgsl: COLOUR_SLOT, Chart, EMISSIVE_SLOT, MAPPED, METALLIC_ROUGHNESS_SLOT, NORMAL_SLOT
// use scenes/model/material.wgsl: OCCLUSION_SLOT, chart_of, material_at, texel
// use scenes/model/painted.wgsl: PAINTED_SOURCES, painting_of
// use scenes/model/pbr.wgsl: Substance, shade_substance
// use scenes/model/relief.wgsl: relief_normal, sunlit_model
// use surface/gradients.wgsl: uv_gradients
// use surface/placing.wgsl: PatchwaveVertex
// use surface/unit.wgsl: unit_or
// use surface/vertex.wgsl: patchwave_vertex_at

// replaces render/shading.wgsl

// What the surface does not know of a vertex.
struct Painting {
    // The square root of each channel, in a byte.
    colour: u32,
    material: u32,
    second_uv: vec2f,
}

@group(1) @binding(0) var<uniform> model_size: vec4f;
@group(1) @binding(1) var<storage, read> paintings: array<Painting>;

override COLOURED: bool = true;
// Each triangle is shaded flat, whatever the normals of its vertices.
override FACETED: bool = false;
// Set when only some materials are one-sided, so that the pipeline cannot cull for them.
override HIDES_BACKS: bool = false;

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

// The second set is not among the varyings, so it is blended here from the triangle's corners.
fn coordinate_sets(fragment: Fragment, point: PatchwaveVertex) -> array<Chart, 2> {
    let first = Chart(fragment.coordinates, mat2x2f(dpdx(fragment.coordinates), dpdy(fragment.coordinates)));
    if !MAPPED {
        return array(first, first);
    }
    let third = paintings[point.sources.z].second_uv;
    let sides = mat2x2f(paintings[point.sources.x].second_uv - third, paintings[point.sources.y].second_uv - third);
    return array(first, Chart(third + sides * point.weights.xy, sides * mat2x2f(dpdx(fragment.uv), dpdy(fragment.uv))));
}

// A displaced triangle is already shaded from its map.
fn as_shaded(given: Fragment) -> Fragment {
    var fragment = given;
    if FACETED && !BUMPED_BY_PIXEL {
        let across = unit_or(dpdx(given.position), vec3f(0.0));
        let down = unit_or(dpdy(given.position), vec3f(0.0));
        fragment.normal = unit_or(cross(down, across), given.normal);
    }
    return fragment;
}

fn surface_colour(given: Fragment) -> vec4f {
    let fragment = as_shaded(given);
    let point = patchwave_vertex_at(fragment.index, fragment.uv);
    let material = material_at(paintings[painting_of(point)].material);
    let sets = coordinate_sets(fragment, point);
    let picture = texel(material, COLOUR_SLOT, sets, vec4f(1.0));
    let colour = material.colour * vec4f(decode_srgb(picture.rgb), picture.a) * vertex_colour(point);
    let packed = texel(material, METALLIC_ROUGHNESS_SLOT, sets, vec4f(1.0));
    let glow = material.emissive * decode_srgb(texel(material, EMISSIVE_SLOT, sets, vec4f(1.0)).rgb);
    let occlusion = mix(1.0, texel(material, OCCLUSION_SLOT, sets, vec4f(1.0)).r, material.occlusion_strength);

    let along_screen = uv_gradients(fragment.position, fragment.normal, fragment.pixel);
    let along = along_screen * transpose(chart_of(material, NORMAL_SLOT, sets).change);
    let tilt = (2.0 * texel(material, NORMAL_SLOT, sets, vec4f(0.5, 0.5, 1.0, 1.0)).xyz - 1.0)
        * vec3f(vec2f(material.normal_scale), 1.0);
    let axes = mat3x3f(unit_or(along[0], vec3f(0.0)), -unit_or(along[1], vec3f(0.0)), relief_normal(fragment));
    let normal = axes * tilt;
    if colour.a < material.cutoff || (HIDES_BACKS && material.is_one_sided && !fragment.front) {
        discard;
    }

    // Both sides are lit. Near an outline a smooth normal can face away while its triangle does not.
    let facing = dot(fragment.normal, normalize(frame.eye - fragment.position));
    let side = select(1.0, -1.0, facing < select(0.3, -0.6, fragment.front || FACETED));
    let substance = Substance(colour.rgb, material.metallic * packed.b, material.roughness * packed.g, occlusion);
    let lit = sunlit_model(fragment, side * fragment.normal, model_size.x);
    if material.is_unlit {
        return vec4f(undisplay(encode_srgb(colour.rgb)), 1.0);
    }
    return vec4f(
        shade_substance(substance, fragment.position, side * unit_or(normal, fragment.normal), lit) + 2.0 * glow,
        1.0,
    );
}
