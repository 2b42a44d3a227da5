// What each kind of shape says of itself: a point of a patch, and the bounds of one.

// use maths/box.wgsl: Box
// use world/pool.wgsl: pool_floats, pool_word
// use world/roster.wgsl: shape

// No vector need be of unit length.
struct ShapePoint {
    position: vec3f,
    normal: vec3f,
    base_normal: vec3f,
    // The ways that the two texture coordinates grow.
    along_uv: mat2x3f,
    uv: vec2f,
    sources: vec4u,
    weights: vec4f,
}

// A point before displacement, with the way that it goes and the texture coordinates that say how far.
struct BasePoint {
    position: vec3f,
    direction: vec3f,
    uv: vec2f,
    // For layers.wgsl: a tangent and its handedness, or under a function the place in the patch; and the layer.
    frame: vec4f,
    layer: u32,
}

// The ways that the texture coordinates grow, from the derivatives of a point and of its `uv`.
fn ways_of_uv(tangents: mat2x3f, uv: mat2x2f) -> mat2x3f {
    return tangents * mat2x2f(uv[1].y, -uv[0].y, -uv[1].x, uv[0].x) * sign(determinant(uv));
}

fn bilinear_weights(t: vec2f) -> vec4f {
    return vec4f(1.0 - t.x, t.x, 1.0 - t.x, t.x) * vec4f(1.0 - t.y, 1.0 - t.y, t.y, t.y);
}

// A cluster is this many patches in a row, and a group this many clusters. Each has its bounds.
const CLUSTER_SIZE = 64u;
const GROUP_SIZE = 256u;

// An AABB in the shape's own space, before displacement.
struct Bounds {
    low: vec3f,
    // Of a mesh: its longest edge, measured along the control points, and how far it is from its flat triangles.
    longest: f32,
    high: vec3f,
    bend: f32,
}

fn bounds_of_box(box: Box) -> Bounds {
    return Bounds(box.low, 0.0, box.high, 0.0);
}

fn cluster_count() -> u32 {
    return (shape.patches + CLUSTER_SIZE - 1u) / CLUSTER_SIZE;
}

fn group_count() -> u32 {
    return (cluster_count() + GROUP_SIZE - 1u) / GROUP_SIZE;
}

// The groups' bounds follow the clusters'. A mesh that has far levels and several groups then has those of its whole.
fn cluster_bounds(index: u32) -> Bounds {
    let low = pool_floats(shape.clusters + 2u * index);
    let high = pool_floats(shape.clusters + 2u * index + 1u);
    return Bounds(low.xyz, low.w, high.xyz, high.w);
}

// A mesh's cluster lists its distinct vertices, a byte each after their count: 3 × triangle + corner.
fn cluster_byte(cluster: u32, index: u32) -> u32 {
    return (pool_word(shape.cluster_vertices + 13u * cluster, index / 4u) >> (8u * (index % 4u))) & 0xffu;
}

// A point of a grid, with the patch that it lies in and its place there.
struct GridPoint {
    point: ShapePoint,
    index: u32,
    place: vec2f,
}
