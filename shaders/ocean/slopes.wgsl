// Finds the slopes at every control point, and lets foam form and fade there.

// use maths/ease.wgsl: ease
// use ocean/pyramid.wgsl: mean_of, means, store_texels
// use ocean/sea.wgsl: into_cells, patchwave_ocean, wave_point

// What the two longer cascades had last time, in sixteen bits each. The shortest makes none.
@group(0) @binding(7) var<storage, read_write> foam: array<u32>;

// A difference over five points, since one over three would flatten the shortest waves by a third.
fn change_along(cascade: u32, cell: vec2i, step: vec2i) -> vec3f {
    let near = wave_point(cascade, cell + step) - wave_point(cascade, cell - step);
    let far = wave_point(cascade, cell + 2 * step) - wave_point(cascade, cell - 2 * step);
    return (8.0 * near - far) / 12.0;
}

fn slopes_at(cascade: u32, texel: vec2u, left: f32) -> vec4f {
    let cell = vec2i(texel);
    let by_cells = mat2x3f(change_along(cascade, cell, vec2i(1, 0)), change_along(cascade, cell, vec2i(0, 1)));
    let change = by_cells * into_cells(patchwave_ocean.cascades[cascade]);
    // The Jacobian: the area that a square metre of calm water now covers. At zero the surface folds.
    let area = (1.0 + change[0].x) * (1.0 + change[1].z) - change[0].z * change[1].x;
    // One cascade is only a part of each crest. The stronger the wind, the more of its steepest ones break.
    let usual = max(patchwave_ocean.cascades[cascade].steepness, 0.04) * max(0.85 * patchwave_ocean.choppiness, 1.0);
    let squeezed = (1.0 - area) / usual;
    let breaking = mix(3.0, 1.6, sqrt(saturate((patchwave_ocean.wind - 4.0) / 18.0)));
    let fresh = ease(breaking - 0.3, breaking + 0.6, squeezed) * ease(3.0, 5.0, patchwave_ocean.wind);
    return vec4f(change[0].y, change[1].y, area - 1.0, max(left, fresh));
}

fn fill(texel: vec2u) -> mat3x4f {
    let left = unpack2x16unorm(foam[256u * texel.y + texel.x]) * exp(-patchwave_ocean.seconds / 2.2);
    let cascades = mat3x4f(slopes_at(0u, texel, left.x), slopes_at(1u, texel, left.y), slopes_at(2u, texel, 0.0));
    foam[256u * texel.y + texel.x] = pack2x16unorm(vec2f(cascades[0].w, cascades[1].w));
    return store_texels(texel, cascades);
}

@compute @workgroup_size(8, 8)
fn find_slopes(@builtin(global_invocation_id) id: vec3u) {
    var sum: mat3x4f;
    var k = 0u;
    loop {
        sum += fill(2u * id.xy + vec2u(k % 2u, k / 2u));
        k++;
        if k == 4u {
            break;
        }
    }
    means[mean_of(1u, id.xy)] = 0.25 * sum;
}
