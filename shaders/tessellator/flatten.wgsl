// Writes the instances of stored patterns out, and the generated patterns after them, so that one
// plain draw holds the whole tessellation. Every thread takes a share of every draw.

// use tessellator/commands.wgsl: Commands, Draw
// use tessellator/shared.wgsl: LEVELS, Plan, WORKGROUP_SIZE, params

@group(0) @binding(1) var<storage, read_write> decided: Plan;
@group(0) @binding(2) var<storage, read> commands: Commands;
@group(0) @binding(3) var<storage, read> instances: array<u32>;
@group(0) @binding(4) var<storage, read> vertices: array<vec2u>;
@group(0) @binding(5) var<storage, read> indices: array<u32>;
@group(1) @binding(0) var<storage, read_write> flattened: Draw;
// The first holds the count. A uniform that is written in the same pass reads as zero on Mesa's OpenGL.
@group(1) @binding(1) var<storage, read_write> flat_vertices: array<vec2u>;
@group(1) @binding(2) var<storage, read_write> flat_indices: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn flatten(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
    let threads = WORKGROUP_SIZE * workgroups.x;
    var vertices_before = 0u;
    var indices_before = 0u;
    for (var turn = 0u; turn <= LEVELS; turn++) {
        // In the order that they are drawn: the finest first.
        let is_stored = turn < LEVELS;
        let level = LEVELS - 1u - min(turn, LEVELS - 1u);
        let draw = commands.draws[select(LEVELS, level, is_stored)];
        let first = select(params.first_vertex, params.stored[level].first_vertex, is_stored);
        let each = select(decided.generated_vertices, params.stored[level].vertices, is_stored);

        for (var k = id.x; k < each * draw.instance_count; k += threads) {
            let owner = select(0u, instances[level * params.max_patches + k / each], is_stored);
            flat_vertices[1u + vertices_before + k] = vertices[first + k % each] + vec2u(0u, owner << 2u);
        }
        for (var k = id.x; k < draw.index_count * draw.instance_count; k += threads) {
            let in_pattern = indices[draw.first_index + k % draw.index_count] - first;
            flat_indices[indices_before + k] = vertices_before + k / draw.index_count * each + in_pattern;
        }
        vertices_before += each * draw.instance_count;
        indices_before += draw.index_count * draw.instance_count;
    }
    if id.x == 0u {
        flattened = Draw(indices_before, 1u, 0u, 0u, 0u);
        flat_vertices[0] = vec2u(vertices_before, 0u);
    }
}
