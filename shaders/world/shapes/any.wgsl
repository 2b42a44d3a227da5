// From the kind of the shape in hand to its own code. A line that ends in `if HAS_…` is left out of a module that has
// no such shapes.

// use world/roster.wgsl: BEZIER, CAGE, CUSTOM_QUADS, CUSTOM_TRIS, DISPLACED_BEZIER, DISPLACED_CAGE, DISPLACED_MESH
// use world/roster.wgsl: FLAT_MESH, HEIGHT_FIELD, HEIGHT_GRID, MESH, POINT_GRID, Patch, TILED_FIELD, is_kind
// use world/shapes/layers.wgsl: layer_of_face
// use world/shapes/point.wgsl: Bounds, GridPoint, ShapePoint, bounds_of_box
// use world/shapes/bezier/shape.wgsl: bezier_bounds, bezier_surface, net_point // if HAS_BEZIER
// use world/shapes/cage/shape.wgsl: cage_bounds, cage_face, cage_layer, cage_point, cage_surface // if HAS_CAGES
// use world/shapes/custom/shape.wgsl: custom_surface // if HAS_CUSTOM
// use world/shapes/height_field/shape.wgsl: field_bounds, field_over, field_point, field_surface // if HAS_FIELDS
// use world/shapes/mesh/shape.wgsl: flat_surface, mesh_bounds, mesh_surface, point_at // if HAS_MESHES
// use world/shapes/mesh/shape.wgsl: layer_of_vertex, triangle_at // if HAS_MESHES
// use world/shapes/tiled/shape.wgsl: tiled_over, tiled_surface // if HAS_TILES
// use world/shapes/spline/shape.wgsl: spline_bounds, spline_control, spline_over, spline_surface // if HAS_SPLINES

const SPLINES = HEIGHT_GRID | POINT_GRID;

// The point at (u, v) of a patch. Patches that share it get the same position, to the bit.
fn shape_point(owner: Patch, uv: vec2f) -> ShapePoint {
    var point: ShapePoint;
    if is_kind(FLAT_MESH) { point = flat_surface(owner.index, uv); } // if HAS_MESHES
    if is_kind(MESH | DISPLACED_MESH) { point = mesh_surface(owner, uv); } // if HAS_MESHES
    if is_kind(BEZIER | DISPLACED_BEZIER) { point = bezier_surface(owner, uv); } // if HAS_BEZIER
    if is_kind(CAGE | DISPLACED_CAGE) { point = cage_surface(owner, uv); } // if HAS_CAGES
    if is_kind(HEIGHT_FIELD) { point = field_surface(owner, uv); } // if HAS_FIELDS
    if is_kind(TILED_FIELD) { point = tiled_surface(owner.index, uv); } // if HAS_TILES
    if is_kind(SPLINES) { point = spline_surface(owner, uv); } // if HAS_SPLINES
    if is_kind(CUSTOM_QUADS | CUSTOM_TRIS) { point = custom_surface(owner, uv); } // if HAS_CUSTOM
    return point;
}

// The point of a grid at texture coordinates `uv`.
fn shape_point_over(uv: vec2f) -> GridPoint {
    var found: GridPoint;
    if is_kind(HEIGHT_FIELD) { found = field_over(uv); } // if HAS_FIELDS
    if is_kind(TILED_FIELD) { found = tiled_over(uv); } // if HAS_TILES
    if is_kind(SPLINES) { found = spline_over(uv); } // if HAS_SPLINES
    return found;
}

// A point or a sample, numbered as the user gave them.
fn control_point(index: u32) -> vec3f {
    var point: vec3f;
    if is_kind(FLAT_MESH | MESH | DISPLACED_MESH) { point = point_at(index).position; } // if HAS_MESHES
    if is_kind(BEZIER | DISPLACED_BEZIER) { point = net_point(index); } // if HAS_BEZIER
    if is_kind(CAGE | DISPLACED_CAGE) { point = cage_point(index); } // if HAS_CAGES
    if is_kind(HEIGHT_FIELD) { point = field_point(index); } // if HAS_FIELDS
    if is_kind(SPLINES) { point = spline_control(index); } // if HAS_SPLINES
    return point;
}

// The user's number for the face that a patch lies on.
fn patch_face(index: u32) -> u32 {
    var face = index;
    if is_kind(CAGE | DISPLACED_CAGE) { face = cage_face(index); } // if HAS_CAGES
    return face;
}

fn patch_layer(index: u32) -> u32 {
    var number = 0u;
    if is_kind(DISPLACED_MESH) { number = layer_of_vertex(triangle_at(index).corners.x); } // if HAS_MESHES
    if is_kind(DISPLACED_BEZIER) { number = layer_of_face(index, index); } // if HAS_BEZIER
    if is_kind(DISPLACED_CAGE) { number = cage_layer(index); } // if HAS_CAGES
    return number;
}

fn patch_bounds(index: u32) -> Bounds {
    var bounds: Bounds;
    if is_kind(FLAT_MESH | MESH | DISPLACED_MESH) { bounds = mesh_bounds(index); } // if HAS_MESHES
    if is_kind(BEZIER | DISPLACED_BEZIER) { bounds = bounds_of_box(bezier_bounds(index)); } // if HAS_BEZIER
    if is_kind(CAGE | DISPLACED_CAGE) { bounds = bounds_of_box(cage_bounds(index)); } // if HAS_CAGES
    if is_kind(HEIGHT_FIELD) { bounds = bounds_of_box(field_bounds(index)); } // if HAS_FIELDS
    if is_kind(SPLINES) { bounds = bounds_of_box(spline_bounds(index)); } // if HAS_SPLINES
    return bounds;
}
