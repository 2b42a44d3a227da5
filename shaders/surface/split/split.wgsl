// Splits the marked patches, round by round, until the tessellator can dice every piece. In a round the
// rule judges the children of the open pieces, and then gather.wgsl sorts them.
//
// Only the GPU knows how many rounds there will be. So as many as an earlier frame took get dispatches of
// their own, sized to their children, and then one workgroup alone runs whatever is left. A frame that
// splits nothing pays for just that one. Both are this kernel, so the mesh is the same either way.

// use surface/split/children.wgsl: child_of, has_area
// use surface/split/gather.wgsl: THREADS, gather, hand_over
// use surface/split/judge.wgsl: judged
// use surface/split/work.wgsl: work

// Shares this round's children among so many `threads`.
fn judge_children(first: u32, threads: u32) {
    let count = work.progress.children;
    var number = first;
    loop {
        let child = child_of(work.lists[min(number, count - 1u) / 4u], number % 4u, work.dice);
        let piece = judged(child, (number < count) & has_area(child));
        if number < count {
            work.lists[work.room + number] = piece;
        }
        number += threads;
        if number >= count {
            break;
        }
    }
}

var<workgroup> round_threads: u32;
var<workgroup> goes_on: u32;

@compute @workgroup_size(THREADS)
fn split(@builtin(global_invocation_id) id: vec3u) {
    if id.x % THREADS == 0u {
        round_threads = work.progress.threads;
    }
    let threads = workgroupUniformLoad(&round_threads);
    let is_alone = threads == 0u;
    loop {
        if is_alone {
            gather(id.x);
        }
        if id.x % THREADS == 0u {
            goes_on = work.progress.children;
        }
        if workgroupUniformLoad(&goes_on) == 0u {
            break;
        }
        judge_children(id.x, max(threads, THREADS));
        if !is_alone {
            break;
        }
        storageBarrier();
    }
    if is_alone {
        hand_over(id.x);
    }
}
