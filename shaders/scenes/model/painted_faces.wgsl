// For a model that has a cage.

// use world/placing.wgsl: PatchwaveVertex
// use world/shapes/cage/shape.wgsl: patchwave_face

// replaces scenes/model/painted_triangles.wgsl

const PAINTED_SOURCES = 4u;

fn face_of(point: PatchwaveVertex) -> u32 {
    return patchwave_face(point.patch_number);
}
