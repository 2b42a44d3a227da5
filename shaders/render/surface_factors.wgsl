// The factor kernel of a scene's own surface: one thread a patch.

// use render/shape.wgsl: surface_factors
// use tessellator/factors.wgsl: PatchFactors

@group(2) @binding(0) var<storage, read_write> factors: array<PatchFactors>;
@group(2) @binding(1) var<uniform> patch_count: vec4u;

@compute @workgroup_size(64)
fn write_factors(@builtin(global_invocation_id) id: vec3u) {
    if id.x < patch_count.x {
        factors[id.x] = surface_factors(id.x);
    }
}
