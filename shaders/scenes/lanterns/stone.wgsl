// The walls, lit by two point lights through their shadow cube maps.

// use render/frame.wgsl: frame
// use render/noise.wgsl: noise
// use render/vertex.wgsl: Fragment
// use scenes/lanterns/lamps.wgsl: Lamp, SHADOW_NEAR, room
// use scenes/lanterns/walls.wgsl: WALL_PATCHES, masonry, wall_axes, wall_normal

// replaces render/shading.wgsl

@group(3) @binding(0) var first_cube: texture_depth_cube;
@group(3) @binding(1) var second_cube: texture_depth_cube;
@group(3) @binding(2) var cube_compare: sampler_comparison;

fn unshadowed(cube: texture_depth_cube, from_lamp: vec3f) -> f32 {
    let depth = SHADOW_NEAR / max(abs(from_lamp.x), max(abs(from_lamp.y), abs(from_lamp.z)));
    // Four taps at the corners of a tetrahedron soften the edge in any direction.
    let blur = 1.3 * length(from_lamp) / f32(textureDimensions(cube).x) * vec2f(1.0, -1.0);
    let sum = textureSampleCompareLevel(cube, cube_compare, from_lamp + blur.xxx, depth)
        + textureSampleCompareLevel(cube, cube_compare, from_lamp + blur.xyy, depth)
        + textureSampleCompareLevel(cube, cube_compare, from_lamp + blur.yxy, depth)
        + textureSampleCompareLevel(cube, cube_compare, from_lamp + blur.yyx, depth);
    return select(1.0, 0.25 * sum, room.shadows != 0u);
}

fn lamplight(lamp: Lamp, position: vec3f, normal: vec3f, lit: f32) -> vec3f {
    let to_lamp = lamp.position - position;
    // Faster than the inverse square, so that each lantern keeps its own side of the room.
    let falloff = 1.0 / (1.2 + dot(to_lamp, to_lamp) * (0.7 + 0.22 * dot(to_lamp, to_lamp)));
    let facing = saturate(dot(normal, normalize(to_lamp)));
    let gloss = pow(saturate(dot(normal, normalize(normalize(to_lamp) + normalize(frame.eye - position)))), 40.0);
    // The last term is light that has bounced round the room.
    return lamp.colour * (
        falloff * lit * facing * (1.0 + 1.5 * gloss) + (0.06 * falloff + 0.0022) * (0.4 + 0.6 * facing)
    );
}

fn surface_colour(fragment: Fragment) -> vec4f {
    let wall = fragment.index / (WALL_PATCHES * WALL_PATCHES);
    let stone = masonry(wall, fragment.coordinates);
    let p = fragment.position;
    let grain = noise(fragment.coordinates * vec2f(70.0, 50.0));
    let normal = normalize(wall_normal(wall, fragment.coordinates) + wall_axes(wall) * vec3f(0.06 * grain.yz, 0.0));
    let albedo = mix(vec3f(0.36, 0.33, 0.30), vec3f(0.52, 0.47, 0.42), stone.y)
        * (0.3 + 0.7 * smoothstep(0.0, 0.12, stone.x)) * (0.9 + 0.2 * grain.x);

    let lifted = p + wall_axes(wall)[2] * 0.05;
    let light = lamplight(room.lamps[0], p, normal, unshadowed(first_cube, lifted - room.lamps[0].position))
        + lamplight(room.lamps[1], p, normal, unshadowed(second_cube, lifted - room.lamps[1].position));
    return vec4f(albedo * light, 1.0);
}
