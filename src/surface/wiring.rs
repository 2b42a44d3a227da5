//! The uniforms and bind groups that join a surface's data to its shaders.

use wgpu::{BufferUsages, ShaderStages};

use super::SurfaceContext;
use super::bindings::{Bind, Group};
use super::copies::Copies;
use super::shapes::{Body, Form, Outline};
use super::splitting::Splitting;
use super::view::Request;
use crate::{Error, PatchFactors, Tessellator};

/// Each new request takes the next slot, since `Queue::write_buffer` acts before a whole submission.
const SLOTS: u32 = 64;
const SLOT_STRIDE: u32 = 256;

pub struct Wiring {
    /// The surface's one bind group.
    pub for_drawing: Group,
    /// The same without what the kernels write.
    pub for_kernels: Group,
    /// The factor kernels' second group, at the last request's slot.
    pub request: Group,
    form: wgpu::Buffer,
    requests: wgpu::Buffer,
    uploaded: (Option<Form>, Option<Request>),
}

impl Wiring {
    pub fn new(
        context: &SurfaceContext,
        outline: &Outline,
        form: wgpu::Buffer,
        body: &dyn Body,
        copies: &Copies,
        tessellator: &Tessellator,
        splitting: &Splitting,
    ) -> Result<Self, Error> {
        let requests = context.uniform("surface requests", (SLOTS * SLOT_STRIDE) as usize);
        let size = u64::from(tessellator.config().max_patches) * size_of::<PatchFactors>() as u64;
        let needs =
            outline.measures.then(|| context.storage("surface needs", size, BufferUsages::empty())).transpose()?;
        let request = context.group(
            "surface request",
            &[
                Bind::Slot(&requests, size_of::<Request>()),
                Bind::Write(tessellator.factor_buffer()),
                needs.as_ref().map_or(body.gauges(), Bind::Write),
                body.survey(),
                splitting.binding(),
            ],
        );
        let [for_drawing, for_kernels] = groups(context, outline, &form, body, copies, tessellator);
        Ok(Self { for_drawing, for_kernels, request, form, requests, uploaded: (None, None) })
    }

    /// After the body's resources have changed.
    pub fn rebind(
        &mut self,
        context: &SurfaceContext,
        outline: &Outline,
        body: &dyn Body,
        copies: &Copies,
        tessellator: &Tessellator,
    ) {
        [self.for_drawing, self.for_kernels] = groups(context, outline, &self.form, body, copies, tessellator);
    }

    pub fn upload(&mut self, context: &SurfaceContext, form: Form, request: Request) {
        if self.uploaded.0.replace(form) != Some(form) {
            context.write(&self.form, 0, &[form]);
        }
        if self.uploaded.1.replace(request) != Some(request) {
            let offset = self.request.offset.map_or(0, |last| (last + SLOT_STRIDE) % (SLOTS * SLOT_STRIDE));
            context.write(&self.requests, offset, &[request]);
            self.request.offset = Some(offset);
        }
    }
}

fn groups(
    context: &SurfaceContext,
    outline: &Outline,
    form: &wgpu::Buffer,
    body: &dyn Body,
    copies: &Copies,
    tessellator: &Tessellator,
) -> [Group; 2] {
    let tessellation = [Bind::Read(tessellator.factor_buffer()), Bind::Read(tessellator.vertex_buffer())];
    let everywhere = ShaderStages::VERTEX_FRAGMENT | ShaderStages::COMPUTE;
    [(everywhere, tessellation), (ShaderStages::COMPUTE, [Bind::Nothing; 2])].map(|(stages, tessellation)| {
        let bindings = [&[Bind::Uniform(form), copies.binding()][..], &tessellation, &body.resources()].concat();
        context.group_for(stages, outline.name, &bindings)
    })
}
