//! A windowless OpenGL context, which reaches the driver's own tessellation stage.

use std::ffi::c_void;

use glow::HasContext;
use khronos_egl as egl;

const PLATFORM_DEVICE: egl::Enum = 0x313f;

type QueryDevices = unsafe extern "system" fn(i32, *mut *mut c_void, *mut i32) -> u32;

/// Makes a context current on this thread, on the device whose name is most like `adapter`.
pub fn open(adapter: &str) -> Result<glow::Context, String> {
    // SAFETY: these are EGL's own entry points, called as its specification says. The library is
    // never unloaded, so the pointers that glow keeps stay good.
    unsafe {
        let egl = &*Box::leak(Box::new(
            egl::DynamicInstance::<egl::EGL1_5>::load_required().map_err(|error| error.to_string())?,
        ));
        let query = egl.get_proc_address("eglQueryDevicesEXT").ok_or("EGL cannot list its devices")?;
        let (mut devices, mut count) = ([std::ptr::null_mut(); 16], 0);
        std::mem::transmute::<extern "system" fn(), QueryDevices>(query)(16, devices.as_mut_ptr(), &mut count);

        let connect = |device| {
            let display = egl.get_platform_display(PLATFORM_DEVICE, device, &[egl::ATTRIB_NONE]).ok()?;
            egl.initialize(display).ok()?;
            egl.bind_api(egl::OPENGL_API).ok()?;
            let config = egl.choose_first_config(
                display,
                &[egl::SURFACE_TYPE, egl::PBUFFER_BIT, egl::RENDERABLE_TYPE, egl::OPENGL_BIT, egl::NONE],
            );
            let version = [egl::CONTEXT_MAJOR_VERSION, 4, egl::CONTEXT_MINOR_VERSION, 5, egl::NONE];
            let context = egl.create_context(display, config.ok()??, None, &version).ok()?;
            egl.make_current(display, None, None, Some(context)).ok()?;
            let gl = glow::Context::from_loader_function(|name| {
                egl.get_proc_address(name).map_or(std::ptr::null(), |f| f as _)
            });
            gl.bind_vertex_array(gl.create_vertex_array().ok());
            gl.patch_parameter_i32(glow::PATCH_VERTICES, 1);
            Some(gl)
        };
        let likeness = |&device: &*mut c_void| {
            let name = connect(device)?.get_parameter_string(glow::RENDERER);
            Some(adapter.split([' ', '(', ')']).filter(|word| name.contains(word)).count())
        };
        devices[..count.clamp(0, 16) as usize]
            .iter()
            .copied()
            .max_by_key(likeness)
            .and_then(connect)
            .ok_or("no OpenGL 4.5 driver".to_owned())
    }
}

/// Links GLSL `stages`, with `captured` as the outputs for transform feedback.
pub fn program(gl: &glow::Context, stages: &[(u32, String)], captured: &[&str]) -> Result<glow::Program, String> {
    // SAFETY: plain OpenGL calls on the current context.
    unsafe {
        let program = gl.create_program()?;
        for (stage, source) in stages {
            let shader = gl.create_shader(*stage)?;
            gl.shader_source(shader, &format!("#version 450\n{source}"));
            gl.compile_shader(shader);
            if !gl.get_shader_compile_status(shader) {
                return Err(gl.get_shader_info_log(shader));
            }
            gl.attach_shader(program, shader);
        }
        if !captured.is_empty() {
            gl.transform_feedback_varyings(program, captured, glow::INTERLEAVED_ATTRIBS);
        }
        gl.link_program(program);
        if gl.get_program_link_status(program) { Ok(program) } else { Err(gl.get_program_info_log(program)) }
    }
}
