// The vertices of a subdivision surface: on its limit, and then displaced along the normal.

// use surface/bezier/curved.wgsl: BezierPoint, displaced_tangents, normal_of
// use surface/displacement.wgsl: displacement_at, displacement_slope
// use surface/form.wgsl: DISPLACED
// use surface/patches.wgsl: Patch, find_patch
// use surface/placing.wgsl: ShapePoint, bilinear_weights
// use surface/subdivision/joints.wgsl: Spot, speaker_for
// use surface/subdivision/leaves.wgsl: sheet_of, sheet_point
// use surface/subdivision/records.wgsl: PLACING, POSITIONS, SOURCES, UVS, cage_point, patch_record
// use surface/unit.wgsl: unit_or

// replaces surface/shape.wgsl

const HAS_UVS = false;

fn control_point(index: u32) -> vec3f {
    return cage_point(index);
}

// Which of the cage's faces a patch lies on.
fn patchwave_face(patch_number: u32) -> u32 {
    return patch_record(find_patch(patch_number).index, PLACING).w;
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

fn shape_point(owner: Patch, uv: vec2f) -> ShapePoint {
    // The speaker gives the position. At a sharp crease or a seam, a second turn gives all the rest.
    var spot = speaker_for(owner.index, uv);
    var base: BezierPoint;
    var chart: BezierPoint;
    var point: ShapePoint;
    var is_speaker = true;
    loop {
        base = sheet_point(sheet_of(spot.index, POSITIONS), spot.uv);
        if HAS_UVS {
            chart = sheet_point(sheet_of(spot.index, UVS), spot.uv);
        }
        var position = base.position;
        if DISPLACED {
            position += normal_of(base) * displacement_at(chart.position.xy);
        }
        point.position = select(point.position, position, is_speaker);
        if !spot.is_split {
            break;
        }
        spot = Spot(owner.index, uv, false);
        is_speaker = false;
    }

    point.uv = chart.position.xy;
    point.base_normal = normal_of(base);
    point.normal = point.base_normal;
    var tangents = mat2x3f(base.du, base.dv);
    let spread = mat2x2f(chart.du.xy, chart.dv.xy);
    if DISPLACED {
        tangents = displaced_tangents(base, displacement_at(point.uv), displacement_slope(point.uv) * spread);
        let across = cross(unit_or(tangents[0], vec3f(0.0)), unit_or(tangents[1], vec3f(0.0)));
        point.normal = unit_or(across, point.base_normal);
    }
    point.along_uv = tangents * mat2x2f(spread[1].y, -spread[0].y, -spread[1].x, spread[0].x)
        * sign(determinant(spread));
    point.sources = patch_record(owner.index, SOURCES);
    point.weights = source_weights(owner.index, uv);
    return point;
}
