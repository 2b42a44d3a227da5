/// Why a [`World`](crate::World) or a [`Tessellator`](crate::Tessellator) could not do what was asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// More patches than [`MAX_PATCHES`](crate::MAX_PATCHES), or than the tessellator was made for.
    #[error("{patches} patches are more than the limit of {limit}")]
    TooManyPatches {
        /// How many were asked for.
        patches: u32,
        /// How many are allowed.
        limit: u32,
    },
    /// A field of [`Config`](crate::Config) or [`SurfaceConfig`](crate::SurfaceConfig) is out of its range.
    #[error("{field} must be from {range}")]
    InvalidConfig {
        /// The field's name.
        field: &'static str,
        /// Its range, in words.
        range: &'static str,
    },
    /// The device's limits are too low for the kernels, or for buffers of this size.
    #[error("this needs a {limit} of {needed}, and the device's is {available}")]
    DeviceLimit {
        /// The name of the field in [`wgpu::Limits`].
        limit: &'static str,
        /// The value needed.
        needed: u64,
        /// The device's value.
        available: u64,
    },
    /// The mesh is too large to read back.
    #[error("a mesh of {primitives} primitives is more than the {limit} that can be read back")]
    MeshTooLarge {
        /// The mesh's size.
        primitives: u32,
        /// The largest size allowed.
        limit: u32,
    },
    /// Reading from the GPU failed, usually because the device was lost.
    #[error("could not read from the GPU: {0}")]
    Readback(String),
    /// A surface was given nothing to be made of.
    #[error("there are no {what}")]
    Empty {
        /// What is missing.
        what: &'static str,
    },
    /// There are too many or too few items.
    #[error("{what}: there are {found} items, and {expected} are needed")]
    WrongCount {
        /// Which data.
        what: &'static str,
        /// How many items it has.
        found: usize,
        /// How many would do.
        expected: usize,
    },
    /// An item has a NaN or an infinity.
    #[error("{what}: item {item} is not finite")]
    NotFinite {
        /// Which data.
        what: &'static str,
        /// The first such item, counting from 0.
        item: usize,
    },
    /// A [ray](crate::Ray)'s direction is zero.
    #[error("rays: item {item} has no direction")]
    NoDirection {
        /// The first such ray, counting from 0.
        item: usize,
    },
    /// A mesh's index names no vertex.
    #[error("indices: item {item}, in triangle {}, is {index}, but there are only {vertices} vertices", item / 3)]
    IndexOutOfRange {
        /// Where it stands among the indices, counting from 0.
        item: usize,
        /// Its value.
        index: u32,
        /// How many vertices there are.
        vertices: usize,
    },
    /// A grid or a map is too small, or past the device's largest texture.
    #[error("{what}: the size is {} by {}, and each side must be from {least} to {most}", size[0], size[1])]
    GridSize {
        /// Which data.
        what: &'static str,
        /// Its columns and rows.
        size: [u32; 2],
        /// The least of each.
        least: u32,
        /// The most of each.
        most: u32,
    },
    /// More transforms than [`SurfaceConfig::max_copies`](crate::SurfaceConfig::max_copies).
    #[error("{copies} transforms are more than the surface's max_copies of {limit}")]
    TooManyCopies {
        /// How many were given.
        copies: usize,
        /// How many are allowed.
        limit: u32,
    },
    /// A transform's bottom row is not (0, 0, 0, 1).
    #[error("transforms: item {copy} has perspective in it; is it by rows rather than by columns?")]
    NotAffine {
        /// Which one, counting from 0.
        copy: usize,
    },
    /// The WGSL of a [`CustomShape`](crate::CustomShape) or a [`Splitter`](crate::Splitter) does not compile, or does
    /// not fit its layout. It holds wgpu's report.
    #[error("the rule is not valid: {0}")]
    InvalidRule(String),
    /// A [`SubdivisionCage`](crate::SubdivisionCage) names something that it lacks, or is past a limit.
    #[error("the cage is not valid: {0}")]
    InvalidCage(String),
    /// A shape, an instance or a view has been removed, or belongs to another world.
    #[error("this world has no such {what}")]
    Unknown {
        /// Which of those.
        what: &'static str,
    },
    /// A view's output was asked for before it had any of that kind.
    #[error("the view has no output yet; encode it first")]
    NotEncoded,
    /// Something that was given cannot be used as it is.
    #[error("{what}: {problem}")]
    Unusable {
        /// Which data or setting.
        what: &'static str,
        /// Why not.
        problem: &'static str,
    },
}
