// What a scene writes to colour a surface. The scene's file takes this one's place.

// use render/vertex.wgsl: Fragment

// Light, and opacity.
fn surface_colour(fragment: Fragment) -> vec4f {
    return vec4f(1.0);
}
