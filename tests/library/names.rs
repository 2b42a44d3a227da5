//! The names in the WGSL that users put beside their own. A new plain one could collide with theirs.

use std::collections::BTreeSet;

use patchwave::wgsl;

const DOCUMENTED: [(&str, &str); 5] = [
    (wgsl::FACTORS, "PatchFactors dropped_patch uniform_factors"),
    (wgsl::VERTEX, "PatchCorner PatchVertex corner_vertex corner_weights patch_barycentric patch_index patch_uv"),
    (
        wgsl::BASES,
        "BasisWeights QuadraticSpan SurfacePoint cubic_bezier_weights cubic_bspline_weights evaluate_bilinear
         evaluate_patch linear_weights quadratic_bspline_span quadratic_bspline_weights surface_normal",
    ),
    (wgsl::DETAIL, "box_outside_view distance_factor edge_distance quad_factors_by_distance tri_factors_by_distance"),
    (
        wgsl::ERROR,
        "DetailView PARTITION_FRACTIONAL_EVEN PARTITION_FRACTIONAL_ODD PARTITION_INTEGER PARTITION_POW2
         curve_segments_for_error factor_for_segments lens_pixels quadratic_bspline_box quadratic_bspline_edge_factors
         quadratic_bspline_inside_factors screen_lens segments_for_error",
    ),
];

/// `wgsl::ERROR` has these too. Any may go, but none may join them.
const HELPERS: &str =
    "Box FIXED_ONE MEASURED_SEGMENTS QUADRATIC_TRIM Stitch blend_rows box_of_row diagonal_rises edge_error
    factors_from_bound finer_factor fixed_factors just_over_one mark_of_segment pattern_is_within pattern_triangle
    place_on_side point_on_side quadratic_bspline_bend quadratic_bspline_position segment_counts segment_length
    segments_before_mark stitch";

/// Every name that `source` declares, once it has been validated.
pub fn declared(source: &str) -> BTreeSet<String> {
    let module =
        naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default()).validate(&module).unwrap();
    // Read from the text, since naga forgets aliases and constants of no fixed type.
    let declarations = source.lines().filter(|line| !line.starts_with([' ', '/', '}', ')']));
    let name_in = |line: &str| {
        let line = line
            .split_once("var<")
            .and_then(|(_, rest)| rest.split_once('>'))
            .map_or(line.to_owned(), |(_, rest)| format!("var{rest}"));
        let mut words = line.split(|c: char| !c.is_alphanumeric() && c != '_');
        words.find(|word| ["fn", "struct", "const", "alias", "override", "var"].contains(word))?;
        words.next().map(str::to_owned)
    };
    declarations.filter_map(name_in).collect()
}

pub fn is_ours(name: &str) -> bool {
    name.to_lowercase().starts_with("patchwave")
}

#[test]
fn each_constant_has_its_documented_names_and_no_new_plain_one() {
    let plain = |source: &str| {
        declared(source)
            .into_iter()
            .filter(|name| !is_ours(name) && !HELPERS.split_whitespace().any(|helper| helper == name))
            .collect::<BTreeSet<_>>()
    };
    let mut all = BTreeSet::new();
    for (source, names) in DOCUMENTED {
        // As their documentation says.
        let needs = match source {
            wgsl::DETAIL => wgsl::FACTORS.to_owned(),
            wgsl::ERROR => [wgsl::FACTORS, wgsl::BASES].concat(),
            _ => String::new(),
        };
        let names: BTreeSet<_> = names.split_whitespace().map(str::to_owned).collect();
        assert_eq!(&plain(&[&needs, source].concat()) - &plain(&needs), names);
        all.extend(names);
    }
    assert_eq!(plain(wgsl::ALL), all);
}
