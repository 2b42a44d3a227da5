// Writes the vertices and indices of generated patterns. A patch's tasks take its items in turn,
// so neighbouring threads write neighbouring memory.

// use tessellator/domains.wgsl: border_point, frame_count, frame_triangle, isoline_point, isoline_segment, quad_cell
// use tessellator/domains.wgsl: quad_inner_point, tri_inner_point, tri_inner_triangle
// use tessellator/even.wgsl: ears_of, even_frame_triangle, even_tri_point, even_tri_triangle, hollow_triangle
// use tessellator/even.wgsl: is_hollow
// use tessellator/mode.wgsl: ISOLINE, QUAD, domain, is_even
// use tessellator/rounding.wgsl: Pattern, border_count, primitive_count, vertex_count
// use tessellator/shared.wgsl: Plan, Task, WORKGROUP_SIZE, params, pattern_of, task_count

@group(0) @binding(2) var<storage, read_write> decided: Plan;
@group(0) @binding(3) var<storage, read> tasks: array<Task>;
@group(0) @binding(4) var<storage, read_write> vertices: array<vec2u>;
@group(0) @binding(5) var<storage, read_write> indices: array<u32>;

// Where this thread's patch goes, and the number that its vertices carry.
var<private> first_vertex: u32;
var<private> first_primitive: u32;
var<private> patch_number: u32;
var<private> is_clockwise: bool;

// The inverse of patch_index and patch_uv in vertex.wgsl.
fn write_vertex(number: u32, uv: vec2u) {
    let whole = uv >> vec2u(16u);
    vertices[first_vertex + number] = vec2u(
        (uv.x & 0xffffu) | (uv.y << 16u), (patch_number << 2u) | (whole.y << 1u) | whole.x,
    );
}

fn write_triangle(number: u32, counter_clockwise: vec3u) {
    let corners = select(counter_clockwise, counter_clockwise.xzy, is_clockwise);
    let at = 3u * (first_primitive + number);
    indices[at] = first_vertex + corners.x;
    indices[at + 1u] = first_vertex + corners.y;
    indices[at + 2u] = first_vertex + corners.z;
}

fn write_lines(pattern: Pattern, share: u32, shares: u32) {
    for (var number = share; number < vertex_count(pattern); number += shares) {
        write_vertex(number, isoline_point(pattern, number));
    }
    for (var number = share; number < primitive_count(pattern); number += shares) {
        let ends = isoline_segment(pattern, number);
        indices[2u * (first_primitive + number)] = first_vertex + ends.x;
        indices[2u * (first_primitive + number) + 1u] = first_vertex + ends.y;
    }
}

fn write_triangles(pattern: Pattern, share: u32, shares: u32) {
    let border = border_count(pattern);
    for (var number = share; number < border; number += shares) {
        write_vertex(number, border_point(pattern, number));
    }
    let inner_vertices = vertex_count(pattern) - border;
    for (var number = share; number < inner_vertices; number += shares) {
        if domain() == QUAD {
            write_vertex(border + number, quad_inner_point(pattern, number));
        } else if is_even() {
            write_vertex(border + number, even_tri_point(pattern, number));
        } else {
            write_vertex(border + number, tri_inner_point(pattern, number));
        }
    }

    let frame = frame_count(pattern);
    if is_even() && is_hollow(pattern) {
        for (var number = share; number < frame; number += shares) {
            write_triangle(number, hollow_triangle(pattern, number));
        }
        return;
    }
    let ears = ears_of(pattern);
    for (var number = share; number < frame; number += shares) {
        var triangle: vec4u;
        if is_even() {
            triangle = even_frame_triangle(pattern, ears, number);
        } else {
            triangle = frame_triangle(pattern, number);
        }
        write_triangle(triangle.w, triangle.xyz);
    }
    let inner_triangles = primitive_count(pattern) - frame;
    if domain() == QUAD {
        for (var number = share; number < inner_triangles / 2u; number += shares) {
            let cell = quad_cell(pattern, number);
            write_triangle(frame + 2u * number, cell[0]);
            write_triangle(frame + 2u * number + 1u, cell[1]);
        }
    } else {
        for (var number = share; number < inner_triangles; number += shares) {
            if is_even() {
                write_triangle(frame + number, even_tri_triangle(pattern, number));
            } else {
                write_triangle(frame + number, tri_inner_triangle(pattern, number));
            }
        }
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn generate(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= decided.tasks {
        return;
    }
    let task = tasks[id.x];
    let index = task.patch_and_share >> 8u;
    first_vertex = params.first_vertex + task.first_vertex;
    first_primitive = params.first_primitive + task.first_primitive;
    is_clockwise = params.clockwise != 0u;
    patch_number = select(index, 0u, params.storing != 0u);

    let pattern = pattern_of(index, decided.scale);
    let share = task.patch_and_share & 0xffu;
    let shares = task_count(primitive_count(pattern));
    if domain() == ISOLINE {
        write_lines(pattern, share, shares);
    } else {
        write_triangles(pattern, share, shares);
    }
}
