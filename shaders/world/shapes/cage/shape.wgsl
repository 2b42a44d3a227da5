// A Catmull–Clark limit surface, by feature-adaptive subdivision (Nießner and others, 2012). Over a patch it is a
// *sheet* of bicubic Bézier leaves. Most patches have one. Toward an extraordinary vertex or a crease they halve in
// size, and a small tree leads to the right one. Texture coordinates are a second sheet.

// use maths/bounds.wgsl: box_around, no_box
// use maths/box.wgsl: Box
// use maths/unit.wgsl: near_unit, unit_or
// use world/pool.wgsl: pool_floats, pool_words
// use world/roster.wgsl: LAYERS, Patch, find_patch, is_displaced, is_form, is_layered, shape
// use world/shapes/bezier/bicubic.wgsl: BezierPoint, LEAF_ITEMS, bezier_point, displaced_tangents, normal_of, patch_box
// use world/shapes/bezier/bicubic.wgsl: rates_of
// use world/shapes/layers.wgsl: layer_of_face
// use world/shapes/map.wgsl: displacement_at, displacement_slope
// use world/shapes/offset.wgsl: lifted_at
// use world/shapes/point.wgsl: BasePoint, ShapePoint, bilinear_weights, ways_of_uv
// use world/shapes/quads.wgsl: Spot, across_edge, named_corner, side_under

// ---- What never changes about a cage, and its points ----

fn cage_record(item: u32) -> vec4u {
    return pool_words(shape.faces + item);
}

// The cage's vertices, and then its texture coordinates.
fn cage_point(index: u32) -> vec3f {
    return pool_floats(shape.points + index).xyz;
}

// The records open with seven items for each patch. The first two are sheets. If the patch is a quarter of a quad, a
// sheet's last word is 4 + 2 × v + u of that quarter.
const POSITIONS = 0u;
const UVS = 1u;
// Whether it is only a corner of its face; nothing; the face's sides; and the user's number for that face.
const PLACING = 2u;
// Four of the face's vertices.
const SOURCES = 3u;
// With names as in quads.wgsl: for each side, the first and the last side along its edge; and the first at each corner.
const FIRST_SIDES = 4u;
const LAST_SIDES = 5u;
const FIRST_CORNERS = 6u;

fn patch_record(index: u32, which: u32) -> vec4u {
    return cage_record(7u * index + which);
}

struct Leaf {
    // The item with its rectangle in its sheet. Then come one around it and the rest of its quarter, and its stencils.
    first: u32,
    // Where the points that it is blended from are listed, and how many they are.
    list: u32,
    sources: u32,
    // The leaves from this one to the end of its quarter of the sheet.
    rest: u32,
}

fn leaf_at(number: u32) -> Leaf {
    let record = pool_words(shape.leaf_records + number);
    return Leaf(record.x, record.y, record.z, record.w);
}

fn leaf_origin(leaf: u32) -> vec3f {
    return pool_floats(shape.leaves + LEAF_ITEMS * leaf + 12u).xyz;
}

// ---- From a place in a patch to its leaf ----

struct Sheet {
    root: u32,
    first_leaf: u32,
    leaves: u32,
    // The patch's place in the sheet. A quad's four quarters share one.
    start: vec2f,
    scale: f32,
}

fn sheet_of(index: u32, which: u32) -> Sheet {
    let record = patch_record(index, which);
    let is_quarter = record.w != 0u;
    let start = vec2f(vec2i(vec2u(record.w, record.w >> 1u) & vec2u(1u)));
    return Sheet(record.x, record.y, record.z, 0.5 * start, select(1.0, 0.5, is_quarter));
}

// A rectangle from the records: its least and greatest (u, v), as the patch counts them.
fn rectangle_at(sheet: Sheet, item: u32) -> vec4f {
    return (bitcast<vec4f>(cage_record(item)) - sheet.start.xyxy) / sheet.scale;
}

fn overlap(a: vec4f, b: vec4f) -> bool {
    return all(a.xy < b.zw) & all(a.zw > b.xy);
}

// One step of a walk over the leaves under a region, which is its least and greatest (u, v).
struct Visit {
    rectangle: vec4f,
    is_under: bool,
    next: u32,
}

fn visit_leaf(sheet: Sheet, number: u32, region: vec4f) -> Visit {
    let leaf = leaf_at(number);
    let own = rectangle_at(sheet, leaf.first);
    let is_near_the_rest = overlap(rectangle_at(sheet, leaf.first + 1u), region);
    return Visit(own, overlap(own, region), number + select(leaf.rest, 1u, is_near_the_rest));
}

struct InLeaf {
    leaf: u32,
    uv: vec2f,
    // How fast that grows with the patch's own (u, v).
    rate: vec2f,
}

// A node holds where it is cut each way, and its first of four children or else its leaf.
fn find_leaf(sheet: Sheet, uv: vec2f) -> InLeaf {
    const IS_LEAF = 0x80000000u;
    var found = InLeaf(sheet.root, sheet.start + sheet.scale * uv, vec2f(sheet.scale));
    loop {
        let node = cage_record(found.leaf);
        let cut = bitcast<vec2f>(node.xy);
        let is_beyond = (found.uv > cut) & (cut < vec2f(1.0));
        let zoom = 1.0 / select(cut, 1.0 - cut, is_beyond);
        let uv_in_child = (found.uv - select(vec2f(0.0), cut, is_beyond)) * zoom;
        found = InLeaf(node.z + u32(is_beyond.x) + 2u * u32(is_beyond.y), uv_in_child, found.rate * zoom);
        // A software device also runs spare lanes, which have no shape and read zeros.
        if found.leaf >= IS_LEAF || node.z == 0u {
            break;
        }
    }
    return InLeaf(sheet.first_leaf + found.leaf - IS_LEAF, found.uv, found.rate);
}

// Where a border is rounded at a corner, the two tangents there lie along one line and give no normal. So they are
// taken from as little further into the leaf as parts them.
fn with_tangents_apart(point: BezierPoint, uv: vec2f) -> BezierPoint {
    const LEAST_SINE = 1e-3;
    let sizes = abs(point.du) + abs(point.dv);
    let scale = 1.0 / max(sizes.x + sizes.y + sizes.z, 1e-30);
    let du = scale * point.du;
    let dv = scale * point.dv;
    let least = LEAST_SINE * length(du) * length(dv);
    let lacking = least - length(cross(du, dv));
    if lacking <= 0.0 {
        return point;
    }
    let inward = select(vec2f(1.0), vec2f(-1.0), uv > vec2f(0.5));
    let changes = mat2x3f(mat2x3f(point.duu, point.duv) * inward, mat2x3f(point.duv, point.dvv) * inward);
    let parting = length(cross(scale * changes[0], dv) + cross(du, scale * changes[1]));
    var apart = point;
    let stride = min(0.5, lacking / max(parting, 1e-30));
    apart.du += stride * changes[0];
    apart.dv += stride * changes[1];
    return apart;
}

fn sheet_point(sheet: Sheet, uv: vec2f) -> BezierPoint {
    let found = find_leaf(sheet, uv);
    let point = with_tangents_apart(bezier_point(found.leaf, found.uv), found.uv);
    let rate = found.rate;
    return BezierPoint(
        leaf_origin(found.leaf) + point.position,
        point.du * rate.x,
        point.dv * rate.y,
        point.duu * (rate.x * rate.x),
        point.duv * (rate.x * rate.y),
        point.dvv * (rate.y * rate.y),
    );
}

// ---- Vertices: on the limit surface, and then displaced along its normal ----

fn canonical_place(index: u32, uv: vec2f) -> Spot {
    let side = side_under(uv, uv);
    if side == 4u {
        return Spot(index, uv, false);
    }
    let is_corner = all(uv == round(uv));
    let names = patch_record(index, select(FIRST_SIDES, FIRST_CORNERS, is_corner));
    let named = names[select(side, u32(i32(uv.x + 2.0 * uv.y)), is_corner)];
    if is_corner {
        return named_corner(named);
    }
    return across_edge(uv, side, named);
}

// Which of the cage's faces a patch lies on.
fn cage_face(index: u32) -> u32 {
    return patch_record(index, PLACING).w;
}

fn patchwave_face(patch_number: u32) -> u32 {
    return cage_face(find_patch(patch_number).index);
}

// A quad blends its corners. Any other face is cut at the middles of its edges, and its centre is the mean of
// a triangle, or else its first vertex.
fn source_weights(index: u32, uv: vec2f) -> vec4f {
    let sheet = sheet_of(index, POSITIONS);
    let w = bilinear_weights(sheet.start + sheet.scale * uv);
    let sides = patch_record(index, PLACING).z;
    let centre = w.w * select(vec4f(0.0, 0.0, 0.0, 1.0), vec4f(vec3f(1.0 / 3.0), 0.0), sides == 3u);
    return select(vec4f(w.x + 0.5 * (w.y + w.z), 0.5 * w.yz, 0.0) + centre, w, sides == 4u);
}

fn cage_layer(index: u32) -> u32 {
    return layer_of_face(cage_face(index), index);
}

// `chart` is the point of the sheet of texture coordinates. A map's top is toward −v.
fn cage_base(spot: Spot, point: BezierPoint, chart: BezierPoint) -> BasePoint {
    var base = BasePoint(point.position, normal_of(point), chart.position.xy, spot.uv.xyxy, 0u);
    if is_layered() {
        base.layer = cage_layer(spot.index);
    }
    if is_form(LAYERS) {
        let spread = mat2x2f(chart.du.xy, chart.dv.xy);
        let tangent = near_unit(ways_of_uv(mat2x3f(point.du, point.dv), spread)[0]);
        base.frame = vec4f(tangent, select(-1.0, 1.0, determinant(spread) < 0.0));
    }
    return base;
}

fn cage_surface(owner: Patch, uv: vec2f) -> ShapePoint {
    // The canonical spot gives the position. At a sharp crease or a seam, a second turn gives all the rest.
    var spot = canonical_place(owner.index, uv);
    var base: BezierPoint;
    var chart: BezierPoint;
    var point: ShapePoint;
    var drawn: BasePoint;
    var is_canonical = true;
    loop {
        base = sheet_point(sheet_of(spot.index, POSITIONS), spot.uv);
        let uvs = sheet_of(spot.index, UVS);
        if uvs.leaves > 0u {
            chart = sheet_point(uvs, spot.uv);
        }
        var position = base.position;
        if is_layered() && is_canonical {
            drawn = cage_base(spot, base, chart);
        } else if is_displaced() && !is_layered() {
            position += normal_of(base) * displacement_at(chart.position.xy);
        }
        point.position = select(point.position, position, is_canonical);
        // Two faces may differ in their layers, with no seam between them.
        if !spot.is_split && !(is_layered() && spot.index != owner.index) {
            break;
        }
        spot = Spot(owner.index, uv, false);
        is_canonical = false;
    }

    point.uv = chart.position.xy;
    point.base_normal = normal_of(base);
    point.normal = point.base_normal;
    var tangents = mat2x3f(base.du, base.dv);
    let spread = mat2x2f(chart.du.xy, chart.dv.xy);
    if is_displaced() {
        if is_layered() {
            let lifted = lifted_at(drawn, cage_base(spot, base, chart), rates_of(base, spread));
            point.position += lifted.offset;
            tangents = lifted.tangents;
        } else {
            tangents = displaced_tangents(base, displacement_at(point.uv), displacement_slope(point.uv) * spread);
        }
        let across = cross(unit_or(tangents[0], vec3f(0.0)), unit_or(tangents[1], vec3f(0.0)));
        point.normal = unit_or(across, point.base_normal);
    }
    point.along_uv = ways_of_uv(tangents, spread);
    point.sources = patch_record(owner.index, SOURCES);
    point.weights = source_weights(owner.index, uv);
    return point;
}

fn cage_bounds(index: u32) -> Box {
    let sheet = sheet_of(index, POSITIONS);
    var box = no_box();
    var leaf = sheet.first_leaf;
    loop {
        let own = patch_box(leaf);
        let origin = leaf_origin(leaf);
        box = box_around(box, Box(origin + own.low, origin + own.high));
        leaf++;
        if leaf >= sheet.first_leaf + sheet.leaves {
            break;
        }
    }
    return box;
}
