// The factors of whole patches, by the same rule as their pieces'.

// use surface/split/judge.wgsl: judged
// use surface/split/piece.wgsl: whole_patch
// use surface/split/work.wgsl: mark_for_splitting, wants_splitting, work, write_patch
// use surface/turn.wgsl: patch_of_thread

@compute @workgroup_size(64)
fn choose_factors(@builtin(global_invocation_id) id: vec3u) {
    let number = patch_of_thread(id);
    let root = judged(whole_patch(number), number < work.patch_count);
    if number < work.patch_count {
        write_patch(number, root.edge, root.inside);
        if wants_splitting(root.edge, root.inside) {
            mark_for_splitting(number);
        }
    }
}
