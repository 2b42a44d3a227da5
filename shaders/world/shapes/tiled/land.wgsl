// A tiled field for shading: its heights at each pixel, whatever the mesh there.

// use world/pool.wgsl: largest_of
// use world/roster.wgsl: first_patch_of, shape
// use world/shapes/tiled/shape.wgsl: Ground, anchor, anchor_height, cell_of, find_tile, ground_in, in_tile, is_empty_in
// use world/shapes/tiled/shape.wgsl: on_field, station_from

struct PatchwaveLand {
    // The field's own.
    height: f32,
    // In the world.
    normal: vec3f,
    is_empty: bool,
}

// The land of a tiled field's instance above or below a point of the world. Samples are blended from the two levels
// where they are about `width` apart, as a texture's mipmaps are.
fn patchwave_land_under(position: vec3f, copy: u32, width: f32) -> PatchwaveLand {
    let transform = first_patch_of(copy).transform;
    let cofactors = mat3x3f(cross(transform[1], transform[2]), cross(transform[2], transform[0]), cross(transform[0], transform[1]));
    let volume = dot(cofactors[0], transform[0]);
    let start = anchor();
    let at = on_field(station_from(start.whole, start.part + ((position - transform[3]) * cofactors).xz / (volume * shape.spacing)));
    let cells = width / largest_of(shape.spacing * vec2f(length(transform[0]), length(transform[2])));
    let wanted = min(log2(max(cells, 1.0)), f32(shape.faces));

    let found = find_tile(cell_of(at), u32(wanted));
    let own = in_tile(at, cell_of(at), found.level);
    var ground = ground_in(found.address, found.level, own);
    let share = wanted - f32(found.level);
    if share > 0.0 {
        let coarser = ground_in(found.parent, found.level + 1u, in_tile(at, cell_of(at), found.level + 1u));
        ground = Ground(mix(ground.height, coarser.height, share), mix(ground.slope, coarser.slope, share));
    }
    return PatchwaveLand(
        ground.height + anchor_height(),
        normalize(cofactors * vec3f(-ground.slope.x, 1.0, -ground.slope.y) * sign(volume)),
        is_empty_in(found.address, own),
    );
}
