// A dispatch is at most 65,535 workgroups long, so more threads than this are folded into rows.
const THREADS_A_ROW = 1u << 20u;

fn thread_number(id: vec3u) -> u32 {
    return id.y * THREADS_A_ROW + id.x;
}
