// What is kept of a vertex that is evaluated once and drawn many times.

// use surface/form.wgsl: DISPLACED
// use surface/placing.wgsl: PatchwaveVertex

// `PatchwaveEvaluated` in memory. It has arrays since vectors would be padded.
struct Kept {
    position: array<f32, 3>,
    normal: array<f32, 3>,
    uv: array<f32, 2>,
    base_normal: array<f32, 3>,
}

@group(1) @binding(0) var<storage, read_write> kept: array<Kept>;

fn unpadded(vector: vec3f) -> array<f32, 3> {
    return array(vector.x, vector.y, vector.z);
}

fn keep(number: u32, vertex: PatchwaveVertex) {
    kept[number].position = unpadded(vertex.position);
    kept[number].normal = unpadded(vertex.normal);
    kept[number].uv = array(vertex.uv.x, vertex.uv.y);
    if DISPLACED {
        kept[number].base_normal = unpadded(vertex.base_normal);
    }
}
