// Shades a mesh by its materials and its vertices' colours.

// use render/colour.wgsl: decode_srgb, encode_srgb, undisplay
// use render/frame.wgsl: frame
// use render/library_surface.wgsl: BUMPED_BY_PIXEL
// use render/vertex.wgsl: Fragment
// use scenes/model/material.wgsl: COLOUR_SLOT, Chart, EMISSIVE_SLOT, MAPPED, METALLIC_ROUGHNESS_SLOT, NORMAL_SLOT
// use scenes/model/material.wgsl: OCCLUSION_SLOT, chart_of, material_at, texel
// use scenes/model/painted.wgsl: IS_FACETED, colour_root, material_of, second_uv
// use scenes/model/painted_triangles.wgsl: PAINTED_SOURCES
// use scenes/model/pbr.wgsl: Substance, shade_substance
// use scenes/model/relief.wgsl: relief_normal, sunlit_model
// use maths/gradients.wgsl: uv_gradients
// use world/placing.wgsl: PatchwaveVertex
// use maths/unit.wgsl: unit_or
// use world/vertex.wgsl: patchwave_vertex_at

// replaces render/shading.wgsl

@group(1) @binding(0) var<uniform> model_size: vec4f;

override COLOURED: bool = true;
// Set if any mesh has its triangles shaded flat, whatever the normals of its vertices.
override FACETED: bool = false;
// Set when only some materials are one-sided, so that the pipeline cannot cull for them.
override HIDES_BACKS: bool = false;
// Set for a model that has blended materials. It is drawn without them, and then with them alone.
override BLENDS: bool = false;
override DRAWS_BLENDED: bool = false;

fn vertex_colour(point: PatchwaveVertex) -> vec4f {
    if !COLOURED {
        return vec4f(1.0);
    }
    let roots = mat3x4f(
        colour_root(point, point.sources.x),
        colour_root(point, point.sources.y),
        colour_root(point, point.sources.z),
    );
    var root = roots * point.weights.xyz;
    if PAINTED_SOURCES == 4u {
        root += colour_root(point, point.sources.w) * point.weights.w;
    }
    return root * root;
}

// The second set is not among the varyings, so it is blended here from the triangle's corners.
fn coordinate_sets(fragment: Fragment, point: PatchwaveVertex) -> array<Chart, 2> {
    let change = mat2x2f(dpdx(fragment.coordinates), dpdy(fragment.coordinates));
    let first = Chart(fragment.coordinates, change, fragment.inside);
    if !MAPPED {
        return array(first, first);
    }
    let third = second_uv(point, point.sources.z);
    let ends = mat2x2f(second_uv(point, point.sources.x), second_uv(point, point.sources.y));
    let sides = ends - mat2x2f(third, third);
    let at = third + sides * point.weights.xy;
    return array(first, Chart(at, sides * mat2x2f(dpdx(fragment.uv), dpdy(fragment.uv)), at));
}

// A displaced triangle is already shaded from its map.
fn as_shaded(given: Fragment, is_faceted: bool) -> Fragment {
    var fragment = given;
    if FACETED && !BUMPED_BY_PIXEL {
        let across = unit_or(dpdx(given.position), vec3f(0.0));
        let down = unit_or(dpdy(given.position), vec3f(0.0));
        fragment.normal = select(given.normal, unit_or(cross(down, across), given.normal), is_faceted);
    }
    return fragment;
}

fn surface_colour(given: Fragment) -> vec4f {
    let point = patchwave_vertex_at(given.index, given.uv);
    let is_faceted = FACETED && (point.material & IS_FACETED) != 0u;
    let fragment = as_shaded(given, is_faceted);
    let material = material_at(material_of(point));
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
    let is_hidden_back = HIDES_BACKS && material.is_one_sided && !fragment.front;
    if colour.a < material.cutoff || is_hidden_back || (BLENDS && material.is_blended != DRAWS_BLENDED) {
        discard;
    }
    let opacity = select(1.0, saturate(colour.a), DRAWS_BLENDED);

    // Both sides are lit. Near an outline a smooth normal can face away while its triangle does not.
    let facing = dot(fragment.normal, normalize(frame.eye - fragment.position));
    let side = select(1.0, -1.0, facing < select(0.3, -0.6, fragment.front || is_faceted));
    let substance = Substance(colour.rgb, material.metallic * packed.b, material.roughness * packed.g, occlusion);
    let lit = sunlit_model(fragment, side * fragment.normal, model_size.x);
    if material.is_unlit {
        return vec4f(undisplay(encode_srgb(colour.rgb)), opacity);
    }
    return vec4f(
        shade_substance(substance, fragment.position, side * unit_or(normal, fragment.normal), lit) + 2.0 * glow,
        opacity,
    );
}
