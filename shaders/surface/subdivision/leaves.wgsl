// The limit surface over a patch is a *sheet* of bicubic Bézier leaves. Most patches have one. Toward an
// irregular vertex or a crease they halve in size, and a small tree leads to the right one. Texture
// coordinates are a second sheet.

// use surface/bezier/curved.wgsl: BezierPoint, bezier_point
// use surface/form.wgsl: form
// use surface/subdivision/records.wgsl: PLACING, cage_record, leaf_at, patch_record
// use surface/subdivision/rows.wgsl: leaf_origin

// Whether a patch is a corner of a face, and not the whole.
const BY_CORNERS = false;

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
    var sheet = Sheet(record.x, record.y, record.z, vec2f(0.0), 1.0);
    if BY_CORNERS {
        let placing = patch_record(index, PLACING);
        sheet.start = 0.5 * vec2f(vec2i(placing.xy));
        sheet.scale = select(1.0, 0.5, placing.z == 4u);
    }
    return sheet;
}

// A rectangle from the table: its least and greatest (u, v), as the patch counts them.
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
    let leaf = leaf_at(form.first_leaf + number);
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
        if found.leaf >= IS_LEAF {
            break;
        }
    }
    return InLeaf(sheet.first_leaf + found.leaf - IS_LEAF, found.uv, found.rate);
}

fn sheet_point(sheet: Sheet, uv: vec2f) -> BezierPoint {
    let found = find_leaf(sheet, uv);
    let point = bezier_point(found.leaf, found.uv);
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
