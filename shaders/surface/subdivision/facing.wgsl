// Whether a patch wholly faces away, and so is on the far side of a solid.

// use surface/bezier/curved.wgsl: row_from
// use surface/bezier/points.wgsl: patch_point
// use surface/patches.wgsl: Patch
// use surface/request.wgsl: request
// use surface/subdivision/leaves.wgsl: sheet_of
// use surface/subdivision/records.wgsl: POSITIONS

const DROPS_BACKS = false;

// Of four vectors that should lie along `axis`: the least along it, and minus the most across it.
fn worst_of(vectors: mat4x3f, axis: u32) -> vec3f {
    let least = min(min(vectors[0], vectors[1]), min(vectors[2], vectors[3]));
    let most = max(max(vectors[0], vectors[1]), max(vectors[2], vectors[3]));
    return select(min(least, -most), least, vec3u(axis) == vec3u(0u, 1u, 2u));
}

// A point shows its back if its two tangents and the way to the viewer have a negative determinant. Take
// their means over the leaf as the axes. Each then stays near its own axis, within the hull of the control
// points or of their differences. If even the worst of each make a positive determinant, none changes sign.
// The viewer is a point if its w is 1, and a direction if it is 0.
fn shows_only_its_back(leaf: u32, viewer: vec4f) -> bool {
    let corners = mat4x3f(patch_point(leaf, 0u), patch_point(leaf, 3u), patch_point(leaf, 12u), patch_point(leaf, 15u));
    let middle = corners * vec4f(0.25);
    let along_u = corners * vec4f(-0.5, 0.5, -0.5, 0.5);
    let along_v = corners * vec4f(-0.5, -0.5, 0.5, 0.5);
    let toward = viewer.xyz - viewer.w * middle;
    let volume = dot(cross(along_u, along_v), toward);
    let onto_axes = transpose(mat3x3f(cross(along_v, toward), cross(toward, along_u), cross(along_u, along_v)))
        * (1.0 / min(volume, -1e-30));

    var worst = mat3x3f(vec3f(1.0), vec3f(1.0), vec3f(1.0));
    var before: mat4x3f;
    for (var j = 0u; j < 4u; j++) {
        let row = onto_axes * row_from(middle, leaf, j);
        let steps = mat4x3f(row[1] - row[0], row[2] - row[1], row[3] - row[2], row[3] - row[2]);
        worst = mat3x3f(
            min(worst[0], worst_of(3.0 * steps, 0u)),
            select(worst[1], min(worst[1], worst_of(3.0 * (row - before), 1u)), j > 0u),
            min(worst[2], worst_of(-viewer.w * row, 2u) + vec3f(0.0, 0.0, 1.0)),
        );
        before = row;
    }
    // A little is left over, since a coarse triangle can lean further than the surface under it.
    let minors = vec3f(worst[0].x, determinant(mat2x2f(worst[0].xy, worst[1].xy)), determinant(worst));
    return volume < -1e-30 && all(minors > vec3f(0.1));
}

// From the world to the shape's own space.
fn viewer_in_shape(transform: mat4x4f, viewer: vec4f) -> vec4f {
    let axes = mat3x3f(transform[0].xyz, transform[1].xyz, transform[2].xyz);
    let cofactors = mat3x3f(cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1]));
    let volume = determinant(axes);
    let offset = viewer.xyz - viewer.w * transform[3].xyz;
    return vec4f(offset * cofactors * sign(volume) / max(abs(volume), 1e-36), viewer.w);
}

// From the eye, and then from the light, if there is one.
fn faces_away(owner: Patch) -> bool {
    if !DROPS_BACKS {
        return false;
    }
    let sheet = sheet_of(owner.index, POSITIONS);
    let eye = viewer_in_shape(owner.transform, vec4f(request.view.eye, 1.0)) - vec4f(sheet.origin, 0.0);
    let light = viewer_in_shape(owner.transform, vec4f(-request.light, 0.0));
    let tests = sheet.leaves * (1u + u32(any(request.light != vec3f(0.0))));
    var is_back = true;
    var test = 0u;
    loop {
        let for_light = test >= sheet.leaves;
        let leaf = sheet.first_leaf + select(test, test - sheet.leaves, for_light);
        is_back = shows_only_its_back(leaf, select(eye, light, for_light));
        test++;
        if !is_back || test >= tests {
            break;
        }
    }
    return is_back;
}
