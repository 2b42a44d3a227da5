// A map that is streamed: its normals come from the tiles whose samples are about a pixel apart.

// use render/vertex.wgsl: Fragment
// use scenes/terrain/cover.wgsl: land_colour
// use scenes/terrain/land.wgsl: pixel_width
// use world/shapes/tiled/land.wgsl: patchwave_land_under

// replaces render/shading.wgsl

fn surface_colour(fragment: Fragment) -> vec4f {
    let under = patchwave_land_under(fragment.position, 0u, pixel_width(fragment.position));
    return land_colour(fragment, under.height, under.normal);
}
