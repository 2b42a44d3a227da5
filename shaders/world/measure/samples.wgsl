// What measuring edges and measuring triangles share: the counts that are tried, and what samples can miss.

// use tessellator/partition.wgsl: PARTITION_POW2
// use world/measure/sight.wgsl: Sight, error_of
// use world/roster.wgsl: has_triangles, is_displaced
// use world/shapes/layers.wgsl: HAS_VECTORS, layer_is
// use world/shapes/offset.wgsl: offset_of
// use world/shapes/point.wgsl: BasePoint
// use world/shapes/relief.wgsl: Relief, roughness
// use world/work.wgsl: MOST_SEGMENTS, work

fn partitioning() -> u32 {
    return work.batch.mode >> 2u;
}

// 1, 2, … 8, 10, 12, 14, 16, 20, … or else powers of two. Between these few steps no vertex moves.
fn finer(segments: f32) -> f32 {
    let power_of_two = bitcast<f32>(bitcast<u32>(segments) & 0xff800000u);
    return segments + select(max(0.25 * power_of_two, 1.0), segments, partitioning() == PARTITION_POW2);
}

fn step_from(least: f32) -> f32 {
    var segments = 1.0;
    while segments < min(least, MOST_SEGMENTS) {
        segments = finer(segments);
    }
    return segments;
}

// No count falls below the bound's divided by this, since samples can miss what the bound knows.
fn most_coarsening() -> f32 {
    return select(16.0, 8.0, is_displaced());
}

fn is_on_border(place: vec2f) -> bool {
    return any(place == vec2f(0.0)) | any(select(place, vec2f(place.x + place.y), has_triangles()) == vec2f(1.0));
}

fn lifted(base: BasePoint) -> vec3f {
    var position = base.position;
    if is_displaced() {
        position += offset_of(base);
    }
    return position;
}

// A smooth surface's error peaks between samples that are 1 / `steps` apart, by up to this much.
fn with_peaks(sampled: f32, steps: f32) -> f32 {
    return sampled * (1.0 + 1.6 / (steps * steps));
}

// The error for each unit that the map hides at a point.
fn rise_at(sight: Sight, base: BasePoint) -> f32 {
    return select(error_of(sight, base.direction), sight.most, layer_is(HAS_VECTORS));
}

// The most height that a map can hide between samples that are so many `cells` apart.
fn hidden_height(relief: Relief, cells: f32) -> f32 {
    return select(0.0, 0.85 * roughness(relief, cells), is_displaced());
}
