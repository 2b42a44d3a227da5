// A cage's vertices are shared between materials, so those go by the face.

// use surface/placing.wgsl: PatchwaveVertex
// use surface/subdivision/shape.wgsl: patchwave_face

// replaces scenes/model/painted.wgsl

const PAINTED_SOURCES = 4u;

fn painting_of(point: PatchwaveVertex) -> u32 {
    return patchwave_face(point.patch_number);
}
