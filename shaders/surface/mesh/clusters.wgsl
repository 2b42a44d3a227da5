// A cluster is 64 triangles in a row. What is known of it lets the sieve settle them all at once.

const CLUSTER_SIZE = 64u;

struct Cluster {
    // Around its edges' control points.
    low: vec3f,
    // The longest of those edges, measured along the control points, and the most that any bends.
    longest: f32,
    high: vec3f,
    bend: f32,
}

// The clusters that the sieve could not settle, each by its first patch. The list is in no order.
struct Busy {
    // A dispatch with a workgroup for each.
    count: atomic<u32>,
    rows: u32,
    layers: u32,
    firsts: array<u32>,
}
