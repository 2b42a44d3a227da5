// Draws a surface into one face of a lamp's depth cube map.

// use render/shape.wgsl: surface_vertex
// use scenes/lanterns/lamps.wgsl: SHADOW_NEAR, room
// use tessellator/vertex.wgsl: PatchVertex, patch_index, patch_uv

// The lamp, then the face.
@group(3) @binding(0) var<uniform> casting: vec4u;

fn seen_from_lamp(in: PatchVertex, face: u32) -> vec4f {
    let p = surface_vertex(patch_index(in), patch_uv(in)).position - room.lamps[casting.x].position;
    // Right, up and forward for the faces +x, -x, +y, -y, +z and -z.
    let seen = array(
        vec3f(-p.z, p.y, p.x), vec3f(p.z, p.y, -p.x),
        vec3f(p.x, -p.z, p.y), vec3f(p.x, p.z, -p.y),
        vec3f(p.x, p.y, p.z), vec3f(-p.x, p.y, -p.z),
    )[face];
    return vec4f(seen.xy, SHADOW_NEAR, seen.z);
}

@vertex
fn one_face(in: PatchVertex) -> @builtin(position) vec4f {
    return seen_from_lamp(in, casting.y);
}
