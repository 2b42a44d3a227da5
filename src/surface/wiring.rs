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
    needs: Option<wgpu::Buffer>,
    uploaded: (Option<Form>, Option<Request>),
}

/// What the bind groups are made from.
pub struct Parts<'a> {
    pub outline: &'a Outline,
    pub body: &'a dyn Body,
    pub copies: &'a Copies,
    pub tessellator: &'a Tessellator,
    pub splitting: &'a Splitting,
}

impl Wiring {
    pub fn new(context: &SurfaceContext, form: wgpu::Buffer, parts: &Parts) -> Result<Self, Error> {
        let requests = context.uniform("surface requests", (SLOTS * SLOT_STRIDE) as usize);
        let size = u64::from(parts.tessellator.config().max_patches) * size_of::<PatchFactors>() as u64;
        let needs = parts
            .outline
            .measures
            .then(|| context.storage("surface needs", size, BufferUsages::empty()))
            .transpose()?;
        let request = parts.request_group(context, &requests, needs.as_ref());
        let [for_drawing, for_kernels] = parts.groups(context, &form);
        Ok(Self { for_drawing, for_kernels, request, form, requests, needs, uploaded: (None, None) })
    }

    pub fn rebind(&mut self, context: &SurfaceContext, parts: &Parts) {
        [self.for_drawing.raw, self.for_kernels.raw] = parts.groups(context, &self.form).map(|group| group.raw);
        self.request.raw = parts.request_group(context, &self.requests, self.needs.as_ref()).raw;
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

impl Parts<'_> {
    fn groups(&self, context: &SurfaceContext, form: &wgpu::Buffer) -> [Group; 2] {
        let tessellation = [self.tessellator.factor_buffer(), self.tessellator.vertex_buffer()].map(Bind::Read);
        let [for_drawing, for_kernels] = [tessellation, [Bind::Nothing; 2]].map(|tessellation| {
            [&[Bind::Uniform(form), self.copies.binding()][..], &tessellation, &self.body.resources()].concat()
        });
        let everywhere = ShaderStages::VERTEX_FRAGMENT | ShaderStages::COMPUTE;
        [
            context.group_for(everywhere, self.outline.name, &self.splitting.after(&for_drawing)),
            context.group(self.outline.name, &for_kernels),
        ]
    }

    fn request_group(&self, context: &SurfaceContext, requests: &wgpu::Buffer, needs: Option<&wgpu::Buffer>) -> Group {
        let bindings = [
            Bind::Slot(requests, size_of::<Request>()),
            Bind::Write(self.tessellator.factor_buffer()),
            needs.map_or(self.body.gauges(), Bind::Write),
            self.body.survey(),
            self.splitting.binding(),
        ];
        context.group("surface request", &bindings)
    }
}
