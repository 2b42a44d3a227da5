//! A shape that is written in the user's WGSL: see `shaders/world/shapes/custom/`.

use super::{Body, Geometry, patch_count};
use crate::linker::Module;
use crate::world::store::{Kind, Program, Record, Role, Store, check_finite};
use crate::{Domain, Error};

/// Patches whose points your own WGSL works out. It declares these two functions:
///
/// ```wgsl
/// // The point at (u, v), as a struct of `position`, `normal` and `uv`. The front is where u turns counter-clockwise into v.
/// fn patchwave_shape_point(patch_number: u32, place: vec2f) -> PatchwaveShapePoint
/// // The most that a flat triangle `width` across strays from the surface, anywhere within `radius` of `middle`.
/// // On a sphere of radius r that is width² / 8r.
/// fn patchwave_shape_error(middle: vec3f, radius: f32, width: f32) -> f32
/// ```
///
/// Two patches meet without a crack if they give the same bits for a point of their shared edge. `place` is a multiple
/// of 2⁻²⁴, so `1 - u` is exact. A patch should turn by less than half a circle.
///
/// Each such shape has kernels of its own, so use instances for more of one. Its world's output must be
/// [`Buffers`](crate::Output::Buffers), and the functions of [`World::wgsl`](crate::World::wgsl) that evaluate a point
/// anew do not reach it.
#[derive(Clone, Copy, Debug)]
pub struct CustomShape<'a> {
    domain: Domain,
    patches: u32,
    wgsl: &'a str,
    bounds: [[f32; 3]; 2],
    layout: Option<&'a wgpu::BindGroupLayout>,
    group: Option<&'a wgpu::BindGroup>,
    is_rule: bool,
    is_live: bool,
}

impl<'a> CustomShape<'a> {
    /// So many quads or tris, which all lie within `bounds`: a box's least corner and its greatest.
    pub const fn new(domain: Domain, patches: u32, bounds: [[f32; 3]; 2], wgsl: &'a str) -> Self {
        Self { domain, patches, wgsl, bounds, layout: None, group: None, is_rule: false, is_live: false }
    }

    /// The WGSL's resources, as bind group 0. They need `COMPUTE` visibility, and may have three storage buffers.
    #[must_use]
    pub const fn with_bindings(self, layout: &'a wgpu::BindGroupLayout, group: &'a wgpu::BindGroup) -> Self {
        Self { layout: Some(layout), group: Some(group), ..self }
    }

    /// A `Splitter`'s shape, which has a rule and no points. Its bind group comes with each encode.
    pub(crate) const fn of_rule(
        domain: Domain,
        patches: u32,
        rule: &'a str,
        layout: &'a wgpu::BindGroupLayout,
    ) -> Self {
        Self { layout: Some(layout), is_rule: true, ..Self::new(domain, patches, [[0.0; 3]; 2], rule) }
    }

    /// One whose rule is in the demo's own files: see `World::set_live_rule`.
    pub(crate) const fn of_live_rule(domain: Domain, patches: u32) -> Self {
        Self { is_rule: true, is_live: true, ..Self::new(domain, patches, [[0.0; 3]; 2], "") }
    }

    pub(super) fn lay_out(self, store: &mut Store) -> Result<Body, Error> {
        let kind = match self.domain {
            Domain::Quad => Kind::CustomQuads,
            Domain::Tri => Kind::CustomTris,
            Domain::Isoline if self.is_live => Kind::CustomQuads,
            Domain::Isoline => {
                return Err(Error::Unusable { what: "domain", problem: "only quads and tris can be split" });
            }
        };
        let [low, high] = self.bounds;
        check_finite("bounds", &self.bounds)?;
        if (0..3).any(|axis| low[axis] > high[axis]) {
            return Err(Error::Unusable { what: "bounds", problem: "the least corner must come first" });
        } else if self.patches == 0 {
            return Err(Error::Empty { what: "patches" });
        }
        let record = Record::new(kind, patch_count(self.patches as usize)?);
        let (block, [clusters]) = store.allocate([record.bounds_items()])?;
        store.pool.write(clusters, &self.bounds.map(|[x, y, z]| [x, y, z, 0.0]).repeat(record.bounds_items() / 2));

        let (role, bindings) =
            (if self.is_rule { Role::Rule } else { Role::Shape }, self.layout.map(|layout| (layout, self.group)));
        let program = Program::new(&store.context, self.wgsl, (role, self.domain), bindings);
        let record = Record { clusters, batch: program.first_batch, ..record };
        if self.is_live {
            program.set_live(Module::default(), Vec::new());
        }
        Ok(Body { program: Some(program), ..Body::new(kind, record, vec![block], Geometry::Custom) })
    }
}
