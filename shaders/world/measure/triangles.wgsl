// Whether one triangle of a pattern is within the error, and whether it can be seen.

// use maths/bounds.wgsl: grown
// use maths/box.wgsl: Box
// use world/measure/samples.wgsl: hidden_height, is_on_border, lifted, rise_at, with_peaks
// use world/measure/sight.wgsl: Ball, Sight, error_of
// use world/pool.wgsl: largest_of
// use world/probe.wgsl: probe
// use world/roster.wgsl: CAGE, Patch, is_displaced, is_kind, shape, to_world
// use world/shapes/error.wgsl: bridge, cliff
// use world/shapes/layers.wgsl: chart_of
// use world/shapes/relief.wgsl: Relief, relief_within, roughness
// use world/view.wgsl: is_outside, view

struct Corners {
    // Where they are drawn, and where this patch alone would have them. The two differ on a seam that is torn.
    drawn: mat3x3f,
    own: mat3x3f,
    // Minus their least texture coordinates, and their greatest.
    uvs: vec4f,
    // Before displacement.
    base: mat3x3f,
}

fn corners_at(owner: Patch, places: mat3x2f) -> Corners {
    var corners = Corners(mat3x3f(), mat3x3f(), vec4f(-3e38), mat3x3f());
    for (var k = 0u; k < 3u; k++) {
        let place = select(select(places[0], places[1], k == 1u), places[2], k == 2u);
        var drawn: vec3f;
        let may_tear = is_displaced() && is_on_border(place);
        if may_tear {
            drawn = lifted(probe(owner.index, place, true));
        }
        // The patch's own comes last, so that its layer stays entered.
        let base = probe(owner.index, place, false);
        let own = lifted(base);
        drawn = select(own, drawn, may_tear);
        corners.drawn = mat3x3f(corners.drawn[1], corners.drawn[2], drawn);
        corners.own = mat3x3f(corners.own[1], corners.own[2], own);
        corners.base = mat3x3f(corners.base[1], corners.base[2], base.position);
        corners.uvs = max(corners.uvs, vec4f(-chart_of(base), chart_of(base)));
    }
    return corners;
}

fn longest_side(corners: mat3x3f) -> f32 {
    return max(distance(corners[0], corners[1]), max(distance(corners[1], corners[2]), distance(corners[2], corners[0])));
}

// `doubt` is how much of what the map can hide counts.
fn triangle_is_within(owner: Patch, places: mat3x2f, corners: Corners, sight: Sight, doubt: f32) -> bool {
    let apart = corners.drawn - corners.own;
    let tear = max(
        error_of(sight, apart[0]),
        max(error_of(sight, apart[1]), error_of(sight, apart[2])),
    );
    // A tear never closes. A thin triangle may bridge a large one, and a small one does not count against it.
    let own = corners.own;
    let thickness = length(cross(own[1] - own[0], own[2] - own[0])) / longest_side(own);
    let is_thin = thickness * sight.most <= 0.75 * bridge();
    // The edge of a seam was measured on one side's map alone, so no thinning can bring it nearer to the other's.
    var is_within = is_thin && tear > select(0.25, 1e-3, doubt < 0.5);
    let flat = own + apart * f32(!is_thin);

    var relief: Relief;
    if is_displaced() {
        relief = relief_within(-corners.uvs.xy, corners.uvs.zw);
    }
    let cells = largest_of((corners.uvs.xy + corners.uvs.zw) * vec2f(shape.size));
    let width = longest_side(corners.base);
    is_within |= is_displaced() && roughness(relief, cells) >= cliff() * width && width * sight.most <= 1.4;
    // So thin a frame is as good as its edge. One that kept the bound's count may be a little worse than is asked here.
    is_within |= !is_displaced() && doubt <= 0.3;
    let sides = mat2x3f(flat[0] - flat[2], flat[1] - flat[2]);
    // An edge is measured for other cameras than its pieces are. A frame that thins toward it gets the difference.
    let most = 1.0 + 0.18 * (1.0 - doubt);
    var rise = 0.0;
    var sampled = select(tear, 0.0, is_thin);
    // A lattice of points, and while that cannot tell, one twice as fine.
    let first_steps = select(3.0, 4.0, is_displaced());
    var steps = first_steps;
    var at = vec2f(1.0, 0.0);
    while !is_within && sampled <= most && steps <= select(2.0, 4.0, is_displaced()) * first_steps {
        let weights = vec3f(at, steps - at.x - at.y) / steps;
        let base = probe(owner.index, places * weights, false);
        sampled = max(sampled, error_of(sight, lifted(base) - flat[2] - sides * weights.xy));
        rise = max(rise, rise_at(sight, base));
        // The next in its row, but for the corners.
        at.x += 1.0;
        at = select(at, vec2f(0.0, at.y + 1.0), at.x + at.y > steps || at.x == steps);
        if at.y == steps {
            let hidden = doubt * rise * hidden_height(relief, cells / steps);
            is_within = with_peaks(sampled, steps) + hidden + sight.noise <= most;
            steps *= 2.0;
            at = vec2f(1.0, 0.0);
        }
    }
    return is_within;
}

// A smooth cage has had its back faces culled by cones of normals, before it was split.
fn drops_backs(owner: Patch) -> bool {
    return !is_kind(CAGE) & (view.drops_backs > u32(owner.is_two_sided));
}

// What a triangle says of its pattern.
const HAS_FAILED = 1u;
const IS_INSIDE = 2u;
const MAY_BE_SEEN = 4u;

// Frustum and back-face culling of a whole pattern, by its own triangles. Their boxes are far tighter than a bound's,
// and a thin one can lean out of the surface's cone of normals. The margins are for the rasteriser, and for a budget
// that coarsens.
fn sighting_of(owner: Patch, viewer: Ball, corners: mat3x3f, box: Box) -> u32 {
    let axes = mat3x3f(owner.transform[0], owner.transform[1], owner.transform[2]);
    let across = cross(axes * (corners[1] - corners[0]), axes * (corners[2] - corners[0]));
    let to_eye = viewer.centre - to_world(owner.transform, corners[0]);
    let facing = across * mat2x3f(to_eye, -view.light);
    let may_face = any(facing > -length(across) * vec2f(max(0.02 * length(to_eye), 1.2 * viewer.radius), 0.02 * length(view.light)));
    let is_inside = viewer.radius > 0.0 || !is_outside(grown(box, 0.25 * distance(box.low, box.high)));
    return select(0u, IS_INSIDE | select(0u, MAY_BE_SEEN, may_face | !drops_backs(owner)), is_inside);
}
