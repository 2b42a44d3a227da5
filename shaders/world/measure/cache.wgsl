// What was measured in earlier frames, in a hash table. A key is made of all that the measure depends on, so the mesh
// is the same with the table as without it.
//
// A bucket has four entries, and the one that has been idle longest makes way. An entry is two words of its key, and one
// of its value and its age. The value is mixed into the key, so an entry that two threads write at once matches
// neither (Hyatt and Mann, 2002).

// use world/measure/sight.wgsl: Cameras, are_snapped, is_orthographic
// use world/pool.wgsl: GROUP
// use world/roster.wgsl: Patch, is_displaced, is_layered, shape
// use world/view.wgsl: view
// use world/work.wgsl: work

@group(GROUP + 1u) @binding(0) var<storage, read_write> measured: array<array<atomic<u32>, 12>>;

// Values are below this. The frame's number has the bits above.
const NOT_KEPT = 1u << 20u;

// The pcg4d hash (Jarzynski and Olano, 2020).
fn keyed(key: vec4u, more: vec4f) -> vec4u {
    var mixed = (key ^ bitcast<vec4u>(more)) * 1664525u + 1013904223u;
    for (var turn = 0u; turn < 2u; turn++) {
        mixed.x += mixed.y * mixed.w;
        mixed.y += mixed.z * mixed.x;
        mixed.z += mixed.x * mixed.y;
        mixed.w += mixed.y * mixed.z;
        mixed ^= mixed >> vec4u(16u);
    }
    return mixed;
}

// It changes whenever the data at this address of the pool does. A few addresses share each.
fn revision_of(address: u32) -> u32 {
    let number = (address * 0x9e3779b9u) >> 26u;
    return view.revisions[number / 4u][number % 4u];
}

fn key_of(owner: Patch, cameras: Cameras) -> vec4u {
    let revision = revision_of(shape.points) + select(0u, revision_of(shape.map), is_displaced() & !is_layered());
    let rows = transpose(owner.transform);
    let flags = work.batch.mode + 256u * u32(cameras.is_in_view) + 512u * u32(is_orthographic());
    var key = keyed(keyed(keyed(vec4u(shape.points, revision, owner.index, flags), rows[0]), rows[1]), rows[2]);
    key = keyed(key, vec4f(cameras.eye.centre, cameras.eye.radius));
    return keyed(key, vec4f(cameras.pixels, view.amount, shape.displacement, shape.roundness));
}

fn stamped(value: u32) -> u32 {
    return value + NOT_KEPT * view.frame_number;
}

fn recall(key: vec4u) -> u32 {
    let bucket = key.z % arrayLength(&measured);
    var found = NOT_KEPT;
    for (var at = 0u; at < 12u && found == NOT_KEPT; at += 3u) {
        if atomicLoad(&measured[bucket][at]) == key.x {
            let value = atomicLoad(&measured[bucket][at + 2u]) % NOT_KEPT;
            if atomicLoad(&measured[bucket][at + 1u]) == (key.y ^ value) {
                atomicStore(&measured[bucket][at + 2u], stamped(value));
                found = value;
            }
        }
    }
    return found;
}

// What holds for this frame's camera alone is not kept, so it is never found.
fn keep(key: vec4u, cameras: Cameras, value: u32) {
    let bucket = key.z % arrayLength(&measured);
    // Its age in the high bits, and its place in the low.
    var oldest = 0u;
    for (var k = 0u; k < 4u; k++) {
        // Keys that come in one frame try different entries first.
        let at = 3u * ((k + key.w) % 4u);
        let age = stamped(NOT_KEPT - 1u) - atomicLoad(&measured[bucket][at + 2u]);
        oldest = max(oldest, age / NOT_KEPT * NOT_KEPT + 16u * k + at);
    }
    if are_snapped(cameras) {
        atomicStore(&measured[bucket][oldest % 16u], key.x);
        atomicStore(&measured[bucket][oldest % 16u + 1u], key.y ^ value);
        atomicStore(&measured[bucket][oldest % 16u + 2u], stamped(value));
    }
}
