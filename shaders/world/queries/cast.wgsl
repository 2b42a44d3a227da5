// A ray's first hit among one batch's shapes. A thread walks down the tree of instances, then an instance's groups,
// clusters and patches, and then a quadtree of pieces. The kind's own rule for detail bounds each piece, and says when
// it is flat to within a tolerance. Every level is implicit, so there is no stack.

// use maths/bounds.wgsl: box_with, grown
// use maths/box.wgsl: Box
// use world/piece.wgsl: Interior, corner_of, whole_patch
// use world/pool.wgsl: largest_of, pool_words, thread_number
// use world/queries/bindings.wgsl: Cursor, cursors, hits, node_at, nodes, rays, task
// use world/queries/rays.wgsl: meets_box, nearest_weights, passes_within, ray_axes
// use world/queries/records.wgsl: PatchwaveRay
// use world/roster.wgsl: CUSTOM_QUADS, CUSTOM_TRIS, ENTRY_ITEMS, FIRST_PATCH, FLAT_MESH, Patch, TILED_FIELD
// use world/roster.wgsl: enter_shape, has_triangles, inverse_axes, is_displaced, is_kind, patch_in, shape, sibling_of
// use world/rule.wgsl: piece_interior
// use world/shapes/any.wgsl: patch_bounds, shape_point
// use world/shapes/point.wgsl: CLUSTER_SIZE, GROUP_SIZE, cluster_bounds, cluster_count
// use world/shapes/relief.wgsl: map_range, map_reach
// use world/shapes/tiled/shape.wgsl: tiled_is_empty, tiled_span // if HAS_TILES

// Of a patch's size, unless its kind has a length of its own.
const TOLERANCE = 1e-5;
const IS_OCEAN = false;
const NARROWEST = 1.0 / 8388608.0;

var<private> cursor: Cursor;
// The instance in hand, and the ray in its shape's space.
var<private> struck: Patch;
var<private> own_ray: PatchwaveRay;

fn top_level() -> u32 {
    return (firstLeadingBit(max(task.leaves - 1u, 1u)) + 3u) / 3u;
}

fn enter_leaf(ray: PatchwaveRay) {
    let leaf = nodes[cursor.node];
    let firsts = enter_shape(leaf.entry);
    struck = patch_in(leaf.entry, firsts[FIRST_PATCH] + leaf.instance * shape.patches);
    let inverse = inverse_axes(struck.transform);
    own_ray = PatchwaveRay(inverse * (ray.origin - struck.transform[3]), ray.start, inverse * ray.direction, ray.end);
}

// To the next sibling, or else to that of the nearest ancestor that has one.
fn next_node() {
    let climb = min(firstTrailingBit(cursor.node + 1u) / 3u, top_level() - cursor.level);
    cursor.node = (cursor.node + 1u) >> (3u * climb);
    cursor.level += climb;
    cursor.span = 0u;
}

fn is_done() -> bool {
    return (cursor.node << (3u * cursor.level)) >= task.span.y;
}

fn step_in_tree(ray: PatchwaveRay) {
    let node = nodes[node_at(cursor.level, cursor.node)];
    let is_ours = ((cursor.node + 1u) << (3u * cursor.level)) > task.span.x;
    let is_other = cursor.level == 0u && task.only != 0u && pool_words(node.entry + ENTRY_ITEMS - 1u).w != task.only;
    if !is_ours || is_other || !meets_box(ray, Box(node.low, node.high), cursor.nearest) {
        next_node();
    } else if cursor.level > 0u {
        cursor.level--;
        cursor.node *= 8u;
    } else {
        enter_leaf(ray);
        cursor.index = select(0u, shape.patches, all(own_ray.direction == vec3f(0.0)));
        next_patches(0u);
    }
}

fn next_patches(skipped: u32) {
    cursor.index += skipped;
    let spans = vec2u(CLUSTER_SIZE, CLUSTER_SIZE * GROUP_SIZE);
    cursor.span = select(select(1u, spans.x, cursor.index % spans.x == 0u), spans.y, cursor.index % spans.y == 0u);
    if cursor.index >= shape.patches {
        next_node();
    }
}

fn step_in_shape() {
    let cluster = cursor.index / CLUSTER_SIZE;
    var bounds = cluster_bounds(select(cluster, cluster_count() + cluster / GROUP_SIZE, cursor.span > CLUSTER_SIZE));
    if cursor.span == 1u && !is_kind(CUSTOM_QUADS | CUSTOM_TRIS | TILED_FIELD) {
        bounds = patch_bounds(cursor.index);
    }
    var span = mat2x2f(bounds.low.xz, bounds.high.xz);
    span = tiled_span(cursor.index, min(cursor.index + cursor.span, shape.patches) - 1u); // if HAS_TILES
    var box = Box(vec3f(span[0].x, bounds.low.y, span[0].y), vec3f(span[1].x, bounds.high.y, span[1].y));
    box = grown(box, select(0.0, map_reach(), is_displaced()));
    let size = distance(box.low, box.high);
    let length_of_kind = select(select(size, 100.0 * largest_of(shape.spacing), is_kind(TILED_FIELD)), 50.0, IS_OCEAN);
    cursor.tolerance = max(max(TOLERANCE * length_of_kind, 2e-7 * length(own_ray.origin)), 1e-18);

    if !meets_box(own_ray, grown(box, 2.0 * cursor.tolerance + 1e-6 * size), cursor.nearest) {
        next_patches(cursor.span);
    } else if cursor.span > 1u {
        cursor.span = select(1u, CLUSTER_SIZE, cursor.span > CLUSTER_SIZE);
    } else {
        cursor.corner = vec2f(0.0);
        cursor.width = 1.0;
        cursor.path = vec2u(0u);
    }
}

// From the parent that the cursor is at. A triangle's last child is its middle, which is upside down.
fn enter_child(child: u32) {
    cursor.width *= 0.5;
    cursor.corner += cursor.width * vec2f(vec2u(child % 2u, child / 2u));
    cursor.width *= select(1.0, -1.0, child == 3u && has_triangles());
    cursor.path = vec2u((cursor.path.x << 2u) | child, (cursor.path.y << 2u) | (cursor.path.x >> 30u));
}

fn next_piece() {
    var child = 3u;
    while child == 3u && abs(cursor.width) < 1.0 {
        child = cursor.path.x % 4u;
        cursor.path = vec2u((cursor.path.x >> 2u) | (cursor.path.y << 30u), cursor.path.y >> 2u);
        cursor.width *= select(1.0, -1.0, child == 3u && has_triangles());
        cursor.corner -= cursor.width * vec2f(vec2u(child % 2u, child / 2u));
        cursor.width *= 2.0;
    }
    if child < 3u {
        enter_child(child + 1u);
    } else {
        cursor.width = 0.0;
        next_patches(1u);
    }
}

fn try_triangle(number: u32, corners: mat3x3f, places: mat3x2f, margin: f32, cliff: vec3f) {
    let weights = nearest_weights(corners);
    let point = corners * weights;
    // A true hit just beyond comes before a near miss.
    let rank = point.z + select(0.0, 16.0 * margin / length(own_ray.direction), any(weights == vec3f(0.0)));
    var is_hit = length(point.xy) <= margin && point.z >= own_ray.start && point.z <= own_ray.end && rank < cursor.nearest;
    is_hit &= !tiled_is_empty(cursor.index, places * weights); // if HAS_TILES
    if is_hit {
        cursor.nearest = rank;
        cursor.found = struck.number + cursor.index;
        hits[number].place = places * weights;
        hits[number].distance = point.z;
        hits[number].normal = cliff;
        hits[number].shape = pool_words(nodes[cursor.node].entry + ENTRY_ITEMS - 1u).w;
        hits[number].instance = nodes[cursor.node].instance;
    }
}

fn step_in_patch(number: u32) {
    var piece = whole_patch();
    piece.u = cursor.corner.x + cursor.width * piece.u;
    piece.v = cursor.corner.y + cursor.width * piece.v;
    // The view's tolerance is one unit, so the shape is scaled to suit.
    var owner = sibling_of(struck, cursor.index);
    let scale = 1.0 / cursor.tolerance;
    owner.transform = mat4x3f(scale, 0.0, 0.0, 0.0, scale, 0.0, 0.0, 0.0, scale, 0.0, 0.0, 0.0);
    owner.is_mirrored = false;
    var interior = Interior(vec2f(1.0), Box(vec3f(-1e18), vec3f(1e18)), false);
    if !is_kind(FLAT_MESH) {
        interior = piece_interior(owner, piece);
    }
    let furthest = select(length(max(-interior.box.low, interior.box.high)), 0.0, is_kind(FLAT_MESH));
    let margin = cursor.tolerance * (2.0 + 2e-7 * furthest);
    var box = grown(Box(interior.box.low * cursor.tolerance, interior.box.high * cursor.tolerance), margin);
    var is_flat = largest_of(interior.segments) <= 1.0 || abs(cursor.width) <= NARROWEST;

    // On a patch's border a displaced point may take its neighbour's height, which the rule's box leaves out.
    let far_sides = select(max(piece.u, piece.v), piece.u + piece.v, has_triangles());
    let may_tear = is_displaced() && any((min(piece.u, piece.v) == vec4f(0.0)) | (far_sides == vec4f(1.0)));
    var is_met = !interior.is_dropped && meets_box(own_ray, box, cursor.nearest);
    var corners: mat4x3f;
    // Its normal, if it may bridge a tear.
    var cliff = vec3f(0.0);
    if may_tear || (is_flat && is_met) {
        let untorn = box;
        for (var k = 0u; k < 4u; k++) {
            corners = mat4x3f(corners[1], corners[2], corners[3], shape_point(owner, corner_of(piece, k)).position);
            box = box_with(box, corners[3]);
        }
        let tear = distance(box.low, untorn.low) + distance(box.high, untorn.high);
        is_flat &= !may_tear || tear == 0.0 || abs(cursor.width) < 2e-4;
        cliff = select(cliff, cross(corners[1] - corners[0], corners[2] - corners[0]), may_tear);
        // Between the corners, the neighbour's heights stray by a few times the piece's own size.
        let is_wide = may_tear && abs(cursor.width) > 0.125;
        let between = select(4.0 * distance(untorn.low, untorn.high) * f32(tear > 0.0), map_range(), is_wide);
        is_met = meets_box(own_ray, grown(box, select(between, margin, is_flat)), cursor.nearest);
        is_met &= is_wide || tear == 0.0 || passes_within(own_ray, 0.5 * (untorn.low + untorn.high), corners, between);
    }
    if is_met && is_flat {
        let from_ray = corners - mat4x3f(own_ray.origin, own_ray.origin, own_ray.origin, own_ray.origin);
        let seen = ray_axes(own_ray.direction) * from_ray;
        let places = transpose(mat2x4f(piece.u, piece.v));
        try_triangle(number, mat3x3f(seen[0], seen[1], seen[2]), mat3x2f(places[0], places[1], places[2]), margin, cliff);
        if !has_triangles() {
            try_triangle(number, mat3x3f(seen[0], seen[2], seen[3]), mat3x2f(places[0], places[2], places[3]), margin, cliff);
        }
    }
    if is_met && !is_flat {
        enter_child(0u);
    } else {
        next_piece();
    }
}

@compute @workgroup_size(64)
fn cast_rays(@builtin(global_invocation_id) id: vec3u) {
    let number = min(thread_number(id), task.rays - 1u);
    let ray = rays[number];
    cursor = cursors[number];
    if task.begins != 0u {
        cursor = Cursor(top_level(), 0u, 0u, 0u, vec2f(0.0), 0.0, 0.0, vec2u(0u), cursor.nearest, cursor.found);
    }
    // A spare thread has nothing to do, nor has one whose ray is not a number.
    let is_idle = number != thread_number(id) || !(dot(ray.direction, ray.direction) + 0.0 * dot(ray.origin, ray.origin) > 0.0);
    if cursor.span != 0u {
        enter_leaf(ray);
    }
    // Threads take their costly steps together, whichever patches they are in.
    for (var step = 0u; step < task.steps && !is_done() && !is_idle; step++) {
        for (var k = 0u; k < 16u && cursor.width == 0.0 && !is_done(); k++) {
            if cursor.span == 0u {
                step_in_tree(ray);
            } else {
                step_in_shape();
            }
        }
        if cursor.width != 0.0 {
            step_in_patch(number);
        }
    }
    if !is_idle {
        cursors[number] = cursor;
    }
}
