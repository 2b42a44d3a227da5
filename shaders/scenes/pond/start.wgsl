// The pond before its first step.

// use scenes/pond/state.wgsl: bed_height, cell_centre, pond

struct Start {
    // A cell, and the metres added to it.
    drop: vec3f,
    // The share of the depth that is missing on the +x side of a dam.
    dam: f32,
}
@group(1) @binding(1) var<uniform> start: Start;
@group(1) @binding(2) var cells: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn fill(@builtin(global_invocation_id) id: vec3u) {
    if all(id.xy < vec2u(pond.side)) {
        let xz = cell_centre(vec2i(id.xy));
        let bed = bed_height(xz);
        let level = select(0.0, start.drop.z, all(vec2f(id.xy) == start.drop.xy))
            - select(0.0, start.dam * pond.depth, xz.x > 0.0);
        textureStore(cells, id.xy, vec4f(max(level - bed, 0.002), 0.0, 0.0, bed));
    }
}
