// The world as it was when the frame began. A second roster has an entry for each of the first's. That of a shape that
// has changed names copies of its arrays, so the same code evaluates it.

// use world/pool.wgsl: pool_words
// use world/roster.wgsl: FIRST_COPY, FIRST_PATCH, Patch, find_entry, header, inverse_axes, pooled_instance, read_entry
// use world/roster.wgsl: transform_of
// use world/shapes/any.wgsl: shape_point
// use world/when.wgsl: is_past

// An entry has these flags in place of its first patch: whether its instances have changed, and whether its shape has.
const MOVES = 1u;
const DEFORMS = 2u;

struct Past {
    flags: u32,
    entry: u32,
    transform: mat4x3f,
}

fn past_of(owner: Patch) -> Past {
    var past = Past(0u, 0u, owner.transform);
    if header.past != 0u {
        past.entry = find_entry(FIRST_PATCH, owner.number) - header.roster + header.past;
        let firsts = pool_words(past.entry);
        past.flags = firsts.x;
        if (past.flags & MOVES) != 0u {
            past.transform = transform_of(pooled_instance(firsts.w + 4u * (owner.copy - firsts[FIRST_COPY])));
        }
    }
    return past;
}

// How far a point of the world has come with its instance. It is exactly zero if that stood still.
fn instance_step(owner: Patch, past: Past, position: vec3f) -> vec3f {
    return (owner.transform - past.transform) * vec4f(inverse_axes(owner.transform) * (position - owner.transform[3]), 1.0);
}

// In the shape's own space. It sets `shape`.
fn past_point(owner: Patch, past: Past, place: vec2f) -> vec3f {
    _ = read_entry(past.entry);
    is_past = true;
    let position = shape_point(owner, place).position;
    is_past = false;
    return position;
}
