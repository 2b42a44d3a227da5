//! WGSL to put in front of your own shaders. None of it declares a binding.
//!
//! ```
//! let source = [patchwave::wgsl::ALL, "/* your shader */"].concat();
//! ```

macro_rules! parts {
    ($($(#[$doc:meta])* $name:ident = $($file:literal),+;)+) => {
        $($(#[$doc])* pub const $name: &str = concat!($(include_str!(concat!("../shaders/", $file))),+);)+

        /// Every part in this module.
        pub const ALL: &str = concat!($($(include_str!(concat!("../shaders/", $file))),+),+);
    };
}

parts! {
    /// For factor kernels: `PatchFactors`, `uniform_factors` and `dropped_patch`.
    FACTORS = "tessellator/factors.wgsl";
    /// For vertex shaders: `PatchVertex` with `patch_index`, `patch_uv` and `patch_barycentric`;
    /// `PatchCorner` with `corner_vertex` and `corner_weights`.
    VERTEX = "tessellator/vertex.wgsl";
    /// The linear, quadratic and cubic B-spline and cubic Bézier bases with their derivatives, and
    /// `evaluate_patch`, `evaluate_bilinear` and `surface_normal`.
    BASES = "maths/bases.wgsl";
    /// `box_outside_view`, and the crack-free rule of detail by distance. Needs [`FACTORS`].
    DETAIL = "maths/detail.wgsl";
    /// Detail by error on screen: `DetailView`, `screen_lens`, `lens_pixels`, `segments_for_error`,
    /// `curve_segments_for_error`, `factor_for_segments` and the `PARTITION_` constants; and for the
    /// quadratic B-spline, `quadratic_bspline_box`, `quadratic_bspline_edge_factors` and
    /// `quadratic_bspline_inside_factors`. Its other names are helpers that may change. Needs
    /// [`FACTORS`] and [`BASES`].
    ERROR = "tessellator/partition.wgsl", "tessellator/spacing.wgsl", "maths/box.wgsl", "maths/error.wgsl",
        "maths/bspline_error.wgsl";
}
