// What is kept of a vertex that is evaluated once and drawn many times.

// use surface/form.wgsl: DISPLACED
// use surface/placing.wgsl: PatchwaveVertex

// `PatchwaveEvaluated` in memory. First come all the positions, each with its normal, and then all the rest.
// So a pass that needs only those fetches little else.
@group(1) @binding(0) var<storage, read_write> kept: array<u32>;

const FRONT_WORDS = 5u;
const BACK_WORDS = 4u;

// Sixteen bits each way are within a five-hundredth of a degree.
fn keep_normal(at: u32, normal: vec3f) {
    kept[at] = pack2x16snorm(normal.xy);
    kept[at + 1u] = pack2x16snorm(vec2f(normal.z, 0.0));
}

fn keep(number: u32, vertex: PatchwaveVertex) {
    let front = FRONT_WORDS * number;
    kept[front] = bitcast<u32>(vertex.position.x);
    kept[front + 1u] = bitcast<u32>(vertex.position.y);
    kept[front + 2u] = bitcast<u32>(vertex.position.z);
    keep_normal(front + 3u, vertex.normal);

    let back = arrayLength(&kept) / (FRONT_WORDS + BACK_WORDS) * FRONT_WORDS + BACK_WORDS * number;
    kept[back] = bitcast<u32>(vertex.uv.x);
    kept[back + 1u] = bitcast<u32>(vertex.uv.y);
    if DISPLACED {
        keep_normal(back + 2u, vertex.base_normal);
    }
}
