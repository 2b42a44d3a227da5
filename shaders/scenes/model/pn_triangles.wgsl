// Curved point-normal triangles: each is a cubic Bézier triangle that leaves its corners at right
// angles to their normals. Corners 0, 1 and 2 lie at u = 1, v = 1 and w = 1, and side k faces corner k.

struct Triangle {
    corners: array<u32, 3>,
    // Twice the edge's index, plus one if this triangle walks it from its end to its start.
    sides: array<u32, 3>,
}

@group(1) @binding(1) var<storage, read> points: array<MeshPoint>;
@group(1) @binding(2) var<storage, read> handles: array<Handles>;
@group(1) @binding(4) var<storage, read> triangles: array<Triangle>;
@group(1) @binding(5) var displacement_map: texture_2d<f32>;

fn control_point(index: u32) -> vec3f {
    return points[index].position;
}

fn control_spacing() -> f32 {
    return 0.03 * shaping.size;
}

// The vertex at one end of a line of the cage: two for each side of each triangle.
fn cage_end(number: u32) -> u32 {
    return triangles[number / 6u].corners[(number % 6u + 1u) / 2u % 3u];
}

fn displacement_texel(at: vec2f) -> f32 {
    let size = vec2f(textureDimensions(displacement_map));
    return textureLoad(displacement_map, vec2i(at - size * floor((at + 0.5) / size)), 0).r;
}

fn displacement_at(uv: vec2f) -> f32 {
    let at = uv * vec2f(textureDimensions(displacement_map)) - 0.5;
    let corner = floor(at);
    let upper = vec2f(displacement_texel(corner), displacement_texel(corner + vec2f(1.0, 0.0)));
    let lower = vec2f(displacement_texel(corner + vec2f(0.0, 1.0)), displacement_texel(corner + 1.0));
    let row = mix(upper, lower, at.y - corner.y);
    return shaping.displacement * mix(row.x, row.y, at.x - corner.x);
}

// A side's curve, in the triangle's own direction.
fn side_curve(side: u32, start: vec3f, end: vec3f) -> mat4x3f {
    let inner = handles[side / 2u];
    let backward = side % 2u == 1u;
    return mat4x3f(
        start,
        select(inner.near_start, inner.near_end, backward),
        select(inner.near_end, inner.near_start, backward),
        end,
    );
}

// A point on the border is worked out from the edge alone, in the edge's own direction, and one at a
// corner from the corner's owner alone. Every triangle that has the point then gets the same bits.
fn border_point(triangle: Triangle, weights: vec3f) -> vec3f {
    let side = select(select(2u, 1u, weights.y == 0.0), 0u, weights.x == 0.0);
    let along = weights[(side + 2u) % 3u];
    let edge = triangle.sides[side] / 2u;
    var t = select(along, 1.0 - along, triangle.sides[side] % 2u == 1u);
    var ends = edges[edge].xy;
    if t == 0.0 || t == 1.0 {
        ends = vec2u(points[ends[u32(t)]].owner);
        t = 0.0;
    }
    let start = points[ends.x].position;
    let others = mat3x3f(
        handles[edge].near_start - start,
        handles[edge].near_end - start,
        points[ends.y].position - start,
    );
    var position = start + others * cubic_bezier_weights(t).value.yzw;
    if shaping.displacement != 0.0 {
        let direction = points[ends.x].direction + t * (points[ends.y].direction - points[ends.x].direction);
        position += unit_or(direction, vec3f(0.0))
            * displacement_at(points[ends.x].uv + t * (points[ends.y].uv - points[ends.x].uv));
    }
    return position;
}

fn inner_point(triangle: Triangle, weights: vec3f, uv: vec2f) -> vec3f {
    let c = triangle.corners;
    let corners = mat3x3f(points[c[0]].position, points[c[1]].position, points[c[2]].position);
    let curves = array(
        side_curve(triangle.sides[0], corners[1], corners[2]),
        side_curve(triangle.sides[1], corners[2], corners[0]),
        side_curve(triangle.sides[2], corners[0], corners[1]),
    );
    // Everything is measured from the first corner.
    let origin = mat3x3f(corners[0], corners[0], corners[0]);
    let leaving = mat3x3f(curves[0][1], curves[1][1], curves[2][1]) - origin;
    let arriving = mat3x3f(curves[0][2], curves[1][2], curves[2][2]) - origin;
    // The middle control point is the one that would reproduce a quadratic.
    let middle = (leaving + arriving) * vec3f(0.25) - (corners - origin) * vec3f(1.0 / 6.0);

    let both = 3.0 * weights.yzx * weights.zxy;
    var position = corners[0] + (corners - origin) * (weights * weights * weights)
        + leaving * (both * weights.yzx) + arriving * (both * weights.zxy) + middle * 2.0 * both.x * weights.x;
    if shaping.displacement != 0.0 {
        position += unit_or(
            mat3x3f(points[c[0]].direction, points[c[1]].direction, points[c[2]].direction) * weights,
            vec3f(0.0),
        ) * displacement_at(uv);
    }
    return position;
}

fn surface_vertex(index: u32, uv: vec2f) -> Vertex {
    let weights = vec3f(uv, 1.0 - uv.x - uv.y);
    // In a dense mesh nearly every vertex is a corner, which needs a fifth of the loads.
    if any(weights == vec3f(1.0)) && shaping.displacement == 0.0 {
        let corner = triangles[index].corners[u32(weights.y + 2.0 * weights.z)];
        return Vertex(points[corner].position, points[corner].normal, points[corner].uv);
    }
    let triangle = triangles[index];
    let c = triangle.corners;
    let coordinates = mat3x2f(points[c[0]].uv, points[c[1]].uv, points[c[2]].uv) * weights;
    let normal = unit_or(
        mat3x3f(points[c[0]].normal, points[c[1]].normal, points[c[2]].normal) * weights,
        vec3f(0.0, 1.0, 0.0),
    );
    if any(weights == vec3f(0.0)) {
        return Vertex(border_point(triangle, weights), normal, coordinates);
    }
    return Vertex(inner_point(triangle, weights, coordinates), normal, coordinates);
}

fn surface_factors(index: u32) -> PatchFactors {
    var factors = uniform_factors(1.0);
    var box = Box(vec3f(3e38), vec3f(-3e38));
    for (var side = 0u; side < 3u; side++) {
        let edge = triangles[index].sides[side] / 2u;
        let ends = edges[edge].xy;
        let curve = mat4x3f(
            points[ends.x].position,
            handles[edge].near_start,
            handles[edge].near_end,
            points[ends.y].position,
        );
        // A displacement map is taken to have a bump every 16 texels.
        let bumps = length((points[ends.y].uv - points[ends.x].uv) * vec2f(textureDimensions(displacement_map))) / 16.0;
        factors.edge = vec4f(factors.edge.yz, shared_curve_factor(curve, abs(shaping.displacement), bumps), 1.0);
        box = Box(min(box.low, box_of_row(curve).low), max(box.high, box_of_row(curve).high));
    }
    // The middle of a triangle can bulge past its edges by half as much as they do.
    let margin = abs(shaping.displacement) + 0.15 * distance(box.low, box.high);
    if is_hidden(Box(box.low - margin, box.high + margin)) {
        return dropped_patch();
    }
    factors.inside = vec2f(max(factors.edge.x, max(factors.edge.y, factors.edge.z)));
    return factors;
}
