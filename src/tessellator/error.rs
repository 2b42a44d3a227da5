/// Why a [`Tessellator`](crate::Tessellator) could not do what was asked.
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
    /// A field of [`Config`](crate::Config) is out of its range.
    #[error("{field} must be from {range}")]
    InvalidConfig {
        /// The field's name.
        field: &'static str,
        /// Its range, in words.
        range: &'static str,
    },
    /// The device's limits are too low for the kernels, or for buffers of this size.
    #[error("the tessellator needs a {limit} of {needed}, and the device's is {available}")]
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
}
