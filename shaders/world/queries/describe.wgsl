// Fills in the hits that lie on one batch's shapes, from the true surface.

// use world/past.wgsl: DEFORMS, instance_step, past_of, past_point
// use world/placing.wgsl: place_point
// use world/pool.wgsl: thread_number
// use world/queries/bindings.wgsl: cursors, hits, rays, task
// use world/roster.wgsl: HEIGHT_FIELD, find_patch, inverse_axes, is_kind, shape
// use world/shapes/any.wgsl: patch_face, shape_point, shape_point_over

const BATCH = 0u;

@compute @workgroup_size(64)
fn describe_hits(@builtin(global_invocation_id) id: vec3u) {
    let number = min(thread_number(id), task.rays - 1u);
    let owner = find_patch(cursors[number].found);
    var hit = hits[number];
    if hit.shape == 0u || shape.batch != BATCH || number != thread_number(id) {
        return;
    }
    var point = shape_point(owner, hit.place);
    if is_kind(HEIGHT_FIELD) {
        point.normal = shape_point_over(point.uv).point.normal;
    }
    let vertex = place_point(point, owner, hit.place);
    // That point is within the tolerance of the ray, and the tangent plane leads from it onto the ray.
    let ray = rays[number];
    let is_grazing = abs(dot(ray.direction, vertex.normal)) < 0.1 * length(ray.direction);
    let across = select(vertex.normal, ray.direction, is_grazing);
    // No (u, v) names a point on the face of a tear.
    let cliff = transpose(inverse_axes(owner.transform)) * hit.normal;
    let may_tear = dot(cliff, cliff) > 0.0;
    hit.distance = select(dot(vertex.position - ray.origin, across) / dot(ray.direction, across), hit.distance, may_tear);
    hit.position = ray.origin + hit.distance * ray.direction;
    let is_cliff = abs(dot(cliff, vertex.normal)) < 0.5 * length(cliff);
    hit.normal = normalize(select(vertex.normal, cliff, is_cliff));
    hit.uv = vertex.uv;
    hit.patch_index = owner.index;
    hit.face = patch_face(owner.index);
    hit.material = owner.material;
    hit.copy = owner.copy;
    hit.velocity = task.rate * instance_step(owner, past_of(owner), vertex.position);
    hits[number] = hit;
    // `past_hits` needs the point itself.
    cursors[number].corner = point.position.xy;
    cursors[number].width = point.position.z;
}

@compute @workgroup_size(64)
fn past_hits(@builtin(global_invocation_id) id: vec3u) {
    let number = min(thread_number(id), task.rays - 1u);
    let owner = find_patch(cursors[number].found);
    let past = past_of(owner);
    if hits[number].shape != 0u && shape.batch == BATCH && (past.flags & DEFORMS) != 0u && number == thread_number(id) {
        let step = vec3f(cursors[number].corner, cursors[number].width) - past_point(owner, past, hits[number].place);
        hits[number].velocity += task.rate * (past.transform * vec4f(step, 0.0));
    }
}
