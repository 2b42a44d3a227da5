// Where a streamed map has no land.

// use world/shapes/tiled/land.wgsl: patchwave_land_under
// use world/vertex.wgsl: patchwave_vertex_over

// replaces render/holes.wgsl

fn cut_holes(coordinates: vec2f) {
    if patchwave_land_under(patchwave_vertex_over(coordinates, 0u).position, 0u, 0.0).is_empty {
        discard;
    }
}
