// A ray against a box, and against a triangle.

// use maths/box.wgsl: Box
// use world/queries/records.wgsl: PatchwaveRay

// The slab test (Kay and Kajiya, 1986), up to the distance `end`.
fn meets_box(ray: PatchwaveRay, box: Box, end: f32) -> bool {
    let is_along = ray.direction == vec3f(0.0);
    let ends = mat2x3f(box.low - ray.origin, box.high - ray.origin);
    let rate = 1.0 / select(ray.direction, vec3f(1.0), is_along);
    let near = select(min(ends[0] * rate, ends[1] * rate), vec3f(ray.start), is_along);
    let far = select(max(ends[0] * rate, ends[1] * rate), vec3f(ray.end), is_along);
    let is_beside = is_along & ((ends[0] > vec3f(0.0)) | (ends[1] < vec3f(0.0)));
    let span = vec2f(max(max(near.x, near.y), max(near.z, ray.start)), min(min(far.x, far.y), min(far.z, min(ray.end, end))));
    return span.x <= span.y + 1e-6 * abs(span.y) && !any(is_beside) && box.low.x <= box.high.x;
}

// Takes a step from the ray's origin to how far aside that is, each way, and to the ray's distance there.
fn ray_axes(direction: vec3f) -> mat3x3f {
    let own = normalize(direction);
    let across = normalize(cross(own, select(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), abs(own.x) > 0.7)));
    return transpose(mat3x3f(across, cross(own, across), own / length(direction)));
}

// The weights of the triangle's point that is nearest to the ray, given its corners along those axes. A ray that
// passes within a tolerance of it counts as a hit, so none can slip between two triangles that almost meet.
fn nearest_weights(corners: mat3x3f) -> vec3f {
    let x = vec3f(corners[0].x, corners[1].x, corners[2].x);
    let y = vec3f(corners[0].y, corners[1].y, corners[2].y);
    // Measured along the sides, since a small triangle may lie far from the origin.
    let dx = x.yzx - x;
    let dy = y.yzx - y;
    let areas = (x * dy - y * dx).yzx;
    let area = areas.x + areas.y + areas.z;
    let shares = saturate(-(x * dx + y * dy) / max(dx * dx + dy * dy, vec3f(1e-36)));
    let aside = (x + shares * dx) * (x + shares * dx) + (y + shares * dy) * (y + shares * dy);
    var weights = select(vec3f(0.0, 1.0 - shares.y, shares.y), vec3f(1.0 - shares.x, shares.x, 0.0), aside.x < aside.y);
    weights = select(weights, vec3f(shares.z, 0.0, 1.0 - shares.z), aside.z < min(aside.x, aside.y));
    let is_within = area != 0.0 && all(areas * sign(area) >= vec3f(0.0));
    return select(weights, areas / select(1.0, area, is_within), is_within);
}

// Whether the ray's line comes within `reach` of any of the segments from `hub` to `ends`.
fn passes_within(ray: PatchwaveRay, hub: vec3f, ends: mat4x3f, reach: f32) -> bool {
    let axes = ray_axes(ray.direction);
    let start = (axes * (hub - ray.origin)).xy;
    let spokes = transpose(axes * (ends - mat4x3f(hub, hub, hub, hub)));
    let shares = saturate(-(start.x * spokes[0] + start.y * spokes[1]) / max(spokes[0] * spokes[0] + spokes[1] * spokes[1], vec4f(1e-36)));
    let aside = mat2x4f(start.x + shares * spokes[0], start.y + shares * spokes[1]);
    return any(aside[0] * aside[0] + aside[1] * aside[1] <= vec4f(reach * reach));
}
