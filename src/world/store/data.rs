//! The numbers that a user gives a shape, and the checks on them.

use bytemuck::Pod;

use crate::Error;
use crate::gpu::SurfaceContext;

/// Points, heights or transforms: on the CPU, or in a buffer or a texture of your own.
///
/// A slice, a `&Vec`, an array and a `&TextureView` all convert into it.
///
/// A slice is checked and copied at once. A buffer or a texture is read by the next
/// [`encode`](crate::World::encode), so it may be filled earlier in that same encoder. A number in
/// one that is not finite spoils the patches that use it, and nothing else.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Data<'a, T> {
    /// Items in order. A grid's are in rows.
    Slice(&'a [T]),
    /// Items of `f32`s in a buffer with `STORAGE` usage.
    Buffer {
        /// Starts at the first item, at a multiple of 4 bytes.
        slice: wgpu::BufferSlice<'a>,
        /// The bytes from one item to the next: 16 for an `array<vec3f>`, or the size of your vertex.
        stride: u32,
    },
    /// An item a texel, in rows: heights in red, and points in red, green and blue. It is a view of a
    /// whole 2D texture with `TEXTURE_BINDING` usage, in any format that is read as floats.
    Texture(&'a wgpu::TextureView),
}

impl<'a, T> From<&'a [T]> for Data<'a, T> {
    fn from(items: &'a [T]) -> Self {
        Self::Slice(items)
    }
}

impl<'a, T> From<&'a Vec<T>> for Data<'a, T> {
    fn from(items: &'a Vec<T>) -> Self {
        Self::Slice(items)
    }
}

impl<'a, T, const N: usize> From<&'a [T; N]> for Data<'a, T> {
    fn from(items: &'a [T; N]) -> Self {
        Self::Slice(items)
    }
}

impl<'a, T> From<&'a wgpu::TextureView> for Data<'a, T> {
    fn from(view: &'a wgpu::TextureView) -> Self {
        Self::Texture(view)
    }
}

impl<T: Pod> Data<'_, T> {
    /// How many items there are, if they can be read. `what` names them in an error.
    pub(in crate::world) fn count(&self, what: &'static str) -> Result<usize, Error> {
        let need = |is_met: bool, problem| if is_met { Ok(()) } else { Err(Error::Unusable { what, problem }) };
        let item = size_of::<T>() as u64;
        match *self {
            Self::Slice(items) => check_finite(what, items).map(|()| items.len()),
            Self::Buffer { slice, stride } => {
                need(slice.buffer().usage().contains(wgpu::BufferUsages::STORAGE), "the buffer needs STORAGE usage")?;
                need(slice.offset() % 4 == 0 && stride % 4 == 0, "the offset and the stride must be multiples of 4")?;
                need(u64::from(stride) >= item, "the stride is less than one item")?;
                Ok(slice.size().checked_sub(item).map_or(0, |rest| rest / u64::from(stride) + 1) as usize)
            }
            Self::Texture(view) => {
                let texture = view.texture();
                let is_float =
                    matches!(texture.format().sample_type(None, None), Some(wgpu::TextureSampleType::Float { .. }));
                let is_flat = texture.dimension() == wgpu::TextureDimension::D2 && texture.depth_or_array_layers() == 1;
                need(
                    texture.usage().contains(wgpu::TextureUsages::TEXTURE_BINDING),
                    "the texture needs TEXTURE_BINDING usage",
                )?;
                need(is_flat && texture.sample_count() == 1, "the texture must be 2D, with one layer and one sample")?;
                need(is_float, "the texture's format must be read as floats")?;
                need(4 * u64::from(texture.format().components()) >= item, "the texture has too few channels")?;
                Ok(texture.width() as usize * texture.height() as usize)
            }
        }
    }

    /// A buffer or a texture may hold more than is needed.
    pub(in crate::world) fn check_count(&self, what: &'static str, expected: usize) -> Result<(), Error> {
        let found = self.count(what)?;
        let fits = if matches!(self, Self::Slice(_)) { found == expected } else { found >= expected };
        if fits { Ok(()) } else { Err(Error::WrongCount { what, found, expected }) }
    }

    /// Checks the items of a grid that has `size` columns and rows, and at least `least` of each.
    pub(in crate::world) fn check_grid(
        &self,
        context: &SurfaceContext,
        what: &'static str,
        size: [u32; 2],
        least: u32,
    ) -> Result<(), Error> {
        let most = context.device.limits().max_texture_dimension_2d;
        if size.iter().any(|side| !(least..=most).contains(side)) {
            return Err(Error::GridSize { what, size, least, most });
        }
        match self {
            Self::Texture(view) if [view.texture().width(), view.texture().height()] != size => {
                Err(Error::Unusable { what, problem: "the texture's size is not the grid's" })
            }
            _ => self.check_count(what, size[0] as usize * size[1] as usize),
        }
    }
}

pub fn check_finite<T: Pod>(what: &'static str, items: &[T]) -> Result<(), Error> {
    match bytemuck::cast_slice::<T, f32>(items).iter().position(|number| !number.is_finite()) {
        Some(number) => Err(Error::NotFinite { what, item: 4 * number / size_of::<T>() }),
        None => Ok(()),
    }
}

pub fn check_spacing(spacing: [f32; 2]) -> Result<(), Error> {
    let is_sound = spacing.iter().all(|step| step.is_normal() && *step > 0.0);
    if is_sound {
        Ok(())
    } else {
        Err(Error::Unusable { what: "spacing", problem: "it must be finite and above zero" })
    }
}
