// The roster lists a world's shapes, sorted by kind. Patches, clusters and instances ("copies") are each numbered
// straight through it, so a binary search leads from any such number to its shape.

// use tessellator/factors.wgsl: PatchFactors
// use world/pool.wgsl: GROUP, pool_floats, pool_words

const HEIGHT_GRID = 1u << 0u;
const POINT_GRID = 1u << 1u;
const HEIGHT_FIELD = 1u << 2u;
const TILED_FIELD = 1u << 3u;
const BEZIER = 1u << 4u;
const DISPLACED_BEZIER = 1u << 5u;
const CAGE = 1u << 6u;
const DISPLACED_CAGE = 1u << 7u;
const CUSTOM_QUADS = 1u << 8u;
const CUSTOM_TRIS = 1u << 9u;
const DISPLACED_MESH = 1u << 10u;
const MESH = 1u << 11u;
const FLAT_MESH = 1u << 12u;

// What displaces a shape: one map of heights or nothing, the layers of layers.wgsl, or the user's function.
const ONE_MAP = 1u << 0u;
const LAYERS = 1u << 1u;
const FUNCTION = 1u << 2u;

// The kinds and the forms that this module is compiled for.
const KINDS = 8191u;
const FORMS = 1u;
// Set for a world of one shape with one instance. Both are then uniforms, and slot n holds patch n.
const LONE = false;

struct Shape {
    // The columns and rows of its map or its grid, and the distance between them along x and z.
    size: vec2u,
    spacing: vec2f,
    // The bit of its kind, and from bit 16 on that of its form.
    kind: u32,
    // Shapes that run the same kernels have the same batch.
    batch: u32,
    // The patches of one instance, and how many of them make a row of a grid. Other kinds keep the address of their
    // layers' table there.
    patches: u32,
    patches_across: u32,
    displacement: f32,
    // The rest, but for the last, say where its arrays start in the pool. Each kind has only some.
    map: u32,
    pyramid: u32,
    squares: u32,
    points: u32,
    faces: u32,
    sides: u32,
    edges: u32,
    curvature: u32,
    leaves: u32,
    leaf_records: u32,
    clusters: u32,
    fans: u32,
    twins: u32,
    cluster_vertices: u32,
    roundness: f32,
}

// The shape that this thread works on. A field that nothing reads costs no load.
var<private> shape: Shape;

// With one kind in the module, this is a constant.
fn is_kind(kinds: u32) -> bool {
    return ((KINDS & kinds) != 0u) & (((KINDS & ~kinds) == 0u) | ((shape.kind & kinds) != 0u));
}

fn is_form(forms: u32) -> bool {
    return ((FORMS & forms) != 0u) & (((FORMS & ~forms) == 0u) | (((shape.kind >> 16u) & forms) != 0u));
}

fn is_layered() -> bool {
    return is_form(LAYERS | FUNCTION);
}

fn is_displaced() -> bool {
    return is_kind(DISPLACED_MESH | DISPLACED_BEZIER | DISPLACED_CAGE);
}

fn has_triangles() -> bool {
    return is_kind(FLAT_MESH | MESH | DISPLACED_MESH | CUSTOM_TRIS);
}

// In both of these the switch comes first, for the sake of an old driver: see docs/platforms.md.
struct Header {
    morphs: u32,
    // Of all instances together.
    patch_count: u32,
    roster: u32,
    // Where the pieces' outlines follow the slots.
    first_outline: u32,
    lone_shape: Shape,
    // The view's, as a float and what that leaves over.
    origin: vec3f,
    // The list of past.wgsl, or zero if nothing has moved.
    past: u32,
    origin_rest: vec3f,
}
@group(GROUP) @binding(2) var<uniform> header: Header;

const MIRRORS = 1u;
const IS_TWO_SIDED = 2u;
const IS_REMOVED = 4u;

struct Instance {
    // Its flags; its material; and what the floats of its translation leave over, as shares of their last place.
    tags: vec4u,
    // Its transform's three rows.
    rows: mat3x4f,
}
@group(GROUP) @binding(5) var<uniform> lone_instance: Instance;

// From the shape to the world, less the view's origin. The large parts cancel first.
fn transform_of(instance: Instance) -> mat4x3f {
    var transform = transpose(instance.rows);
    let rest = vec3f(unpack2x16snorm(instance.tags.z), unpack2x16snorm(instance.tags.w).x) * abs(transform[3]) / 16777216.0;
    transform[3] = (transform[3] - header.origin) + (rest - header.origin_rest);
    return transform;
}

fn instance_at(item: u32) -> Instance {
    if LONE {
        return lone_instance;
    }
    return pooled_instance(item);
}

fn pooled_instance(item: u32) -> Instance {
    return Instance(pool_words(item), mat3x4f(pool_floats(item + 1u), pool_floats(item + 2u), pool_floats(item + 3u)));
}

// An entry is an item with these three numbers and the address of its instances, then its `Shape`, and then its
// `FarLevels`. The roster's first item says how many entries each number runs through.
const FIRST_PATCH = 0u;
const FIRST_CLUSTER = 1u;
const FIRST_COPY = 2u;
const ENTRY_ITEMS = 8u;

// A far mesh is drawn from a simplified level. Each level is a flat mesh with the same points and instances. Their
// entries come last, and have patch numbers but no clusters or copies of their own.
struct FarLevels {
    // The address of the finest's entry, and how many there are.
    first: u32,
    count: u32,
    // In a level's own entry: how far it is from the mesh's flat triangles.
    error: f32,
}

fn far_levels(entry: u32) -> FarLevels {
    let words = pool_words(entry + 7u);
    return FarLevels(entry + words.x * ENTRY_ITEMS, words.y, bitcast<f32>(words.z));
}

// The address of the entry that holds a patch, a cluster or a copy.
fn find_entry(column: u32, number: u32) -> u32 {
    var entry = header.roster + 1u;
    if !LONE {
        for (var count = pool_words(header.roster)[column]; count > 1u; count -= count / 2u) {
            let tried = entry + count / 2u * ENTRY_ITEMS;
            entry = select(entry, tried, pool_words(tried)[column] <= number);
        }
    }
    return entry;
}

// Sets `shape`, and returns the entry's first item.
fn enter_shape(entry: u32) -> vec4u {
    if LONE {
        shape = header.lone_shape;
        return vec4u(0u);
    }
    return read_entry(entry);
}

fn read_entry(entry: u32) -> vec4u {
    let a = pool_words(entry + 1u);
    let b = pool_words(entry + 2u);
    let c = pool_words(entry + 3u);
    let d = pool_words(entry + 4u);
    let e = pool_words(entry + 5u);
    let f = pool_words(entry + 6u);
    shape = Shape(
        a.xy, bitcast<vec2f>(a.zw), b.x, b.y, b.z, b.w, bitcast<f32>(c.x), c.y, c.z, c.w,
        d.x, d.y, d.z, d.w, e.x, e.y, e.z, e.w, f.x, f.y, f.z, bitcast<f32>(f.w),
    );
    return pool_words(entry);
}

const NO_SLOT = 0xffffffffu;

struct Patch {
    // In the world, and within its shape.
    number: u32,
    index: u32,
    copy: u32,
    // Where this view's factors for it are, if it is being drawn.
    slot: u32,
    transform: mat4x3f,
    // A mirror turns triangles over. Exchanging u and v turns them back, so one draw serves all instances.
    is_mirrored: bool,
    material: u32,
    is_two_sided: bool,
}

// These three also set `shape`.
fn patch_in(entry: u32, number: u32) -> Patch {
    let firsts = enter_shape(entry);
    let copy = select((number - firsts[FIRST_PATCH]) / shape.patches, 0u, LONE);
    let index = number - firsts[FIRST_PATCH] - copy * shape.patches;
    let instance = instance_at(firsts.w + 4u * copy);
    let flags = (vec2u(instance.tags.x) & vec2u(MIRRORS, IS_TWO_SIDED)) != vec2u(0u);
    return Patch(number, index, firsts[FIRST_COPY] + copy, NO_SLOT, transform_of(instance), flags.x, instance.tags.y, flags.y);
}

fn find_patch(given: u32) -> Patch {
    let number = min(given, header.patch_count - 1u);
    return patch_in(find_entry(FIRST_PATCH, number), number);
}

fn first_patch_of(copy: u32) -> Patch {
    let entry = find_entry(FIRST_COPY, copy);
    let firsts = enter_shape(entry);
    return patch_in(entry, firsts[FIRST_PATCH] + select(copy - firsts[FIRST_COPY], 0u, LONE) * shape.patches);
}

// The inverse of a transform's axes.
fn inverse_axes(transform: mat4x3f) -> mat3x3f {
    let cofactors = mat3x3f(cross(transform[1], transform[2]), cross(transform[2], transform[0]), cross(transform[0], transform[1]));
    let volume = dot(cofactors[0], transform[0]);
    return transpose(cofactors) * select(1.0 / volume, 0.0, volume == 0.0);
}

// Another patch of the same instance.
fn sibling_of(owner: Patch, index: u32) -> Patch {
    var sibling = owner;
    sibling.number += index - owner.index;
    sibling.index = index;
    return sibling;
}

fn to_world(transform: mat4x3f, point: vec3f) -> vec3f {
    return transform * vec4f(point, 1.0);
}

// Factors with u and v exchanged, in a mirrored instance. Doing it twice undoes it.
fn as_tessellated(factors: PatchFactors, mirrored: bool) -> PatchFactors {
    let edge = select(factors.edge.yxwz, factors.edge.yxzw, has_triangles());
    return PatchFactors(select(factors.edge, edge, mirrored), select(factors.inside, factors.inside.yx, mirrored));
}

// From the tessellator's (u, v) to the shape's.
fn unmirrored(owner: Patch, uv: vec2f) -> vec2f {
    return select(uv, uv.yx, owner.is_mirrored);
}

// The most that the transform can lengthen anything by, or a little more if it shears.
fn stretch_of(transform: mat4x3f) -> f32 {
    let axes = mat3x3f(transform[0], transform[1], transform[2]);
    let products = transpose(axes) * axes;
    let sums = abs(products[0]) + abs(products[1]) + abs(products[2]);
    return sqrt(max(sums.x, max(sums.y, sums.z)));
}
