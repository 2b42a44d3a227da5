// Gives each generated patch its place in the ring: the old one if it can.

// use tessellator/asked.wgsl: pattern_of
// use tessellator/reuse/ring.wgsl: around_ring, ring
// use tessellator/rounding.wgsl: Pattern, primitive_count, vertex_count
// use tessellator/shared.wgsl: Plan, Task, WORKGROUP_SIZE, params, task_count

@group(0) @binding(3) var<storage, read_write> decided: Plan;
@group(0) @binding(4) var<storage, read_write> tasks: array<Task>;
// The factor buffer again, for the pieces' outlines.
@group(0) @binding(5) var<storage, read> factor_words: array<vec4u>;

fn stirred(name: vec2u, word: u32) -> vec2u {
    let product = (name ^ vec2u(word)) * vec2u(0x9e3779b1u, 0xc2b2ae3du);
    return product ^ (product.yx >> vec2u(15u, 17u));
}

fn stirred_four(name: vec2u, words: vec4u) -> vec2u {
    return stirred(stirred(stirred(stirred(name, words.x), words.y), words.z), words.w);
}

// Sixty-four bits, from all that decides a patch's vertices. A piece's number changes, so it goes by its outline.
fn name_of(index: u32, pattern: Pattern) -> vec2u {
    var name = stirred_four(stirred(vec2u(0u), params.epoch), pattern.edge_segments);
    name = stirred(stirred(name, pattern.inside_segments.x), pattern.inside_segments.y);
    let first_piece = params.patch_count - params.pieces;
    if index < first_piece {
        return stirred(name, index);
    }
    let outline = 2u * params.max_patches + 4u * (index - first_piece);
    name = stirred_four(stirred_four(name, factor_words[outline]), factor_words[outline + 1u]);
    return stirred(name, factor_words[outline + 2u].x);
}

// A patch that finds no free note in so many tries is forgotten.
const TRIES = 8u;
const NOWHERE = 0xffffffffu;

fn note_for(name: vec2u, tried: u32, frame: u32) -> u32 {
    let size = arrayLength(&ring.notes) / 2u;
    return frame % 2u * size + ((name.x + tried) & (size - 1u));
}

fn recall(name: vec2u, last_frame: u32) -> u32 {
    for (var tried = 0u; tried < TRIES; tried++) {
        let at = note_for(name, tried, last_frame);
        if atomicLoad(&ring.notes[at].frame) != last_frame {
            break;
        }
        if all(ring.notes[at].name == name) {
            return ring.notes[at].start;
        }
    }
    return NOWHERE;
}

fn remember(name: vec2u, start: u32, frame: u32) {
    for (var tried = 0u; tried < TRIES; tried++) {
        let at = note_for(name, tried, frame);
        if atomicExchange(&ring.notes[at].frame, frame) != frame {
            ring.notes[at].start = start;
            ring.notes[at].name = name;
            break;
        }
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn find_places(@builtin(global_invocation_id) id: vec3u) {
    // A patch's first task speaks for the rest, which follow it.
    let patch_and_share = tasks[id.x].patch_and_share;
    if id.x >= decided.tasks || (patch_and_share & 0xffu) != 0u {
        return;
    }
    let pattern = pattern_of(patch_and_share >> 8u, decided.scale);
    let name = name_of(patch_and_share >> 8u, pattern);
    var start = recall(name, ring.frame);
    // At worst, all of this frame's vertices go at the head.
    let ahead = around_ring(start + params.vertex_capacity - ring.head);
    if start == NOWHERE || ahead < decided.generated_vertices {
        start = around_ring(ring.head + atomicAdd(&ring.fresh, vertex_count(pattern)));
    }
    remember(name, start, ring.frame + 1u);
    for (var share = 0u; share < task_count(primitive_count(pattern)); share++) {
        tasks[id.x + share].first_vertex = start;
    }
}
