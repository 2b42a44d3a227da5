// Detail by error: the fewest segments that keep a mesh within so many pixels of the true surface.
//
// A chord across a step h of a curve strays from it by at most h² |P''| / 8. So bound a patch's
// second derivatives, turn them into pixels with a lens, and solve for the step.
//
// For no cracks, give each edge the larger of the counts that its two patches need along it, or
// work an edge's count out from that edge's own control points alone.

// use tessellator/partition.wgsl: PARTITION_FRACTIONAL_EVEN, PARTITION_FRACTIONAL_ODD

// A camera, as the error rule needs it. An orthographic one has no use for `eye` and `near`.
struct DetailView {
    view_projection: mat4x4f,
    eye: vec3f,
    // The distance to the near plane.
    near: f32,
    // The picture's width and height in pixels.
    size: vec2f,
}

// A lens turns a small step in the world into pixels. It holds the worst case over the part of a box
// that can be seen, so it stays finite for a box that crosses the near plane.
//
// A step along the view moves no pixel, but it changes the depth, which casts shadows and hides things.
// So it counts as a sideways step does in an orthographic view, and a quarter as much in perspective.
fn screen_lens(view: DetailView, low: vec3f, high: vec3f) -> mat4x3f {
    let rows = transpose(view.view_projection);
    let is_orthographic = all(rows[3].xyz == vec3f(0.0));
    let centre = view.view_projection * vec4f(0.5 * (low + high), 1.0);
    let reach = 0.5 * (high - low) * mat3x3f(abs(rows[0].xyz), abs(rows[1].xyz), abs(rows[3].xyz));

    // Whatever is in view lies within a cone, which keeps its depth near its distance. `axis` is where the
    // optical axis meets the picture, which is off its centre in an asymmetric frustum.
    let axis = rows[3].xyz * mat2x3f(rows[0].xyz, rows[1].xyz);
    let focal = vec2f(length(rows[0].xyz - axis.x * rows[3].xyz), length(rows[1].xyz - axis.y * rows[3].xyz));
    let slopes = (1.0 + abs(axis)) / focal;
    let cone = inverseSqrt(1.0 + dot(slopes, slopes));
    let in_perspective = max(max(centre.w - reach.z, distance(view.eye, clamp(view.eye, low, high)) * cone), view.near);
    let nearest = select(in_perspective, centre.w, is_orthographic);
    let furthest = max(centre.w + reach.z, nearest);

    // The derivative of x / w is (dx - (x / w) dw) / w, which is largest at one end of x / w's range.
    let span = vec4f(centre.xy - reach.xy, centre.xy + reach.xy);
    let least = clamp(min(span.xy / nearest, span.xy / furthest), vec2f(-1.0), vec2f(1.0));
    let most = clamp(max(span.zw / nearest, span.zw / furthest), vec2f(-1.0), vec2f(1.0));
    let scale = 0.5 * view.size / nearest;

    // dw counts by half that range's width at least. Widening it toward the axis adds the fewest triangles.
    let sideways = max(focal.x * scale.x, focal.y * scale.y);
    let half_width = 0.25 * sideways / scale.x;
    let middle = min(max(axis.x, most.x - half_width), least.x + half_width);
    let right = (rows[0].xyz - max(most.x, middle + half_width) * rows[3].xyz) * scale.x;
    let forward = normalize(cross(rows[0].xyz / focal.x, rows[1].xyz / focal.y));
    return mat4x3f(
        (rows[0].xyz - min(least.x, middle - half_width) * rows[3].xyz) * scale.x,
        (rows[1].xyz - least.y * rows[3].xyz) * scale.y,
        select(right, forward * sideways, is_orthographic),
        (rows[1].xyz - most.y * rows[3].xyz) * scale.y,
    );
}

// The most pixels that a step by `offset` can move a point, on screen or in depth.
fn lens_pixels(lens: mat4x3f, offset: vec3f) -> f32 {
    let moved = abs(offset * lens);
    return length(max(moved.xy, moved.zw));
}

// The even segments that a curve needs, if its second derivative is at most `bend` pixels.
fn curve_segments_for_error(bend: f32, tolerance: f32) -> f32 {
    return sqrt(bend / (8.0 * tolerance));
}

// The even segments that a quad needs along u and v. `bend` bounds Puu, Puv and Pvv, in pixels.
// With steps du and dv, a triangle strays by at most (Puu du² + 2 Puv du dv + Pvv dv²) / 8.
fn segments_for_error(bend: vec3f, tolerance: f32) -> vec2f {
    let b = bend / (8.0 * tolerance);
    // The fewest cells come from sharing the error equally between u and v. The limit stops pure
    // twist, which either direction could absorb, from making slivers.
    let aspect = clamp(sqrt((b.x + 1e-9) / (b.z + 1e-9)), 0.25, 4.0);
    let along_u = sqrt(b.x + 2.0 * b.y * aspect + b.z * aspect * aspect);
    let segments = vec2f(along_u, along_u / aspect);
    // One direction cannot have less than one segment; the other then gets what that leaves over.
    let with_one = b.y + sqrt(b.y * b.y + b.xz * max(1.0 - b.zx, vec2f(0.0)));
    let alone = with_one / max(1.0 - b.zx, vec2f(1e-6));
    return select(segments, min(segments, alone), segments.yx < vec2f(1.0));
}

// The factor at which no segment is longer than 1 / `segments`. Fractional partitions space their
// points unevenly, so they need a little more.
fn factor_for_segments(segments: f32, partitioning: u32) -> f32 {
    let parity = f32(partitioning == PARTITION_FRACTIONAL_ODD);
    let wanted = max(segments, 2.0 - parity);
    let fewer = 2.0 * floor(0.5 * (wanted - parity)) + parity;
    let fractional = fewer + (fewer + 2.0) * (wanted - fewer) / wanted;
    return min(select(max(segments, 1.0), fractional, partitioning >= PARTITION_FRACTIONAL_EVEN), 64.0);
}
