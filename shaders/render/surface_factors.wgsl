// The factor kernel: one thread a patch.

@group(2) @binding(0) var<storage, read_write> factors: array<PatchFactors>;

@compute @workgroup_size(64)
fn write_factors(@builtin(global_invocation_id) id: vec3u) {
    if id.x < patch_count.x {
        factors[id.x] = surface_factors(id.x);
    }
}
