//! The library's WGSL, embedded.

macro_rules! files {
    ($($name:literal,)+) => {
        /// The text of one of the library's files, by its path within the shader folder.
        pub fn built_in(name: &str) -> Option<&'static str> {
            match name {
                $($name => Some(include_str!(concat!("../../shaders/", $name))),)+
                _ => None,
            }
        }
    };
}

files! {
    "surface/bake.wgsl",
    "surface/bases.wgsl",
    "surface/bezier/factors.wgsl",
    "surface/bezier/points.wgsl",
    "surface/bezier/shape.wgsl",
    "surface/box.wgsl",
    "surface/bspline_error.wgsl",
    "surface/copies.wgsl",
    "surface/curve_factor.wgsl",
    "surface/curves.wgsl",
    "surface/detail.wgsl",
    "surface/drawn.wgsl",
    "surface/error.wgsl",
    "surface/form.wgsl",
    "surface/height_field/factors.wgsl",
    "surface/height_field/keys.wgsl",
    "surface/height_field/shape.wgsl",
    "surface/height_field/survey.wgsl",
    "surface/height_field/tiles.wgsl",
    "surface/input/buffer.wgsl",
    "surface/input/take_map.wgsl",
    "surface/input/take_transforms.wgsl",
    "surface/input/take_vectors.wgsl",
    "surface/input/texture.wgsl",
    "surface/many_copies.wgsl",
    "surface/map.wgsl",
    "surface/mesh/curved.wgsl",
    "surface/mesh/factors.wgsl",
    "surface/mesh/pose.wgsl",
    "surface/mesh/posed.wgsl",
    "surface/mesh/reach.wgsl",
    "surface/mesh/records.wgsl",
    "surface/mesh/shape.wgsl",
    "surface/needs.wgsl",
    "surface/patches.wgsl",
    "surface/placement.wgsl",
    "surface/placing.wgsl",
    "surface/request.wgsl",
    "surface/shape.wgsl",
    "surface/spline_grid/factors.wgsl",
    "surface/spline_grid/heights.wgsl",
    "surface/spline_grid/net.wgsl",
    "surface/spline_grid/shape.wgsl",
    "surface/spline_grid/take.wgsl",
    "surface/spline_grid/windows.wgsl",
    "surface/thread.wgsl",
    "surface/unit.wgsl",
    "surface/vertex.wgsl",
    "tessellator/classify.wgsl",
    "tessellator/commands.wgsl",
    "tessellator/domains.wgsl",
    "tessellator/factors.wgsl",
    "tessellator/flatten.wgsl",
    "tessellator/generate.wgsl",
    "tessellator/partition.wgsl",
    "tessellator/place.wgsl",
    "tessellator/plan.wgsl",
    "tessellator/rounding.wgsl",
    "tessellator/shared.wgsl",
    "tessellator/spacing.wgsl",
    "tessellator/vertex.wgsl",
}
