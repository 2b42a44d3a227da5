// What the kernels that keep the pool up to date share. One dispatch does a list of jobs, one for each shape that has
// changed. No kernel can read and write one texture, so results go to a buffer, and scatter.wgsl moves them into the
// pool.

// use world/pool.wgsl: GROUP, thread_number
// use world/roster.wgsl: Shape

struct Job {
    // Where it starts among the dispatch's threads and results, and where those results go in the pool.
    first_thread: u32,
    first_result: u32,
    destination: u32,
    // A long job is cut up. These are the threads and the results of the parts before this one.
    threads_before: u32,
    results_before: u32,
    // For the user's data in a buffer, in floats: where the first item starts, and the distance between items.
    given_start: u32,
    given_stride: u32,
    // A level of a pyramid, or the first of some leaves.
    parameter: u32,
    shape: Shape,
}

struct JobList {
    first: u32,
    count: u32,
    threads: u32,
    results: u32,
    // A copy of the first.
    only: Job,
}

// Set for a list of one job, which is then read as uniforms.
const ONE_JOB = false;

@group(GROUP) @binding(1) var<uniform> listed_jobs: JobList;
@group(GROUP) @binding(2) var<storage, read> jobs: array<Job>;
// Two views of one buffer. A job that keeps maxima finds it cleared.
@group(GROUP) @binding(3) var<storage, read_write> results: array<vec4u>;
@group(GROUP) @binding(3) var<storage, read_write> maxima: array<atomic<u32>>;

var<private> job: Job;

// The job that holds a thread, or a result.
fn find_job(number: u32, is_result: bool) -> Job {
    if ONE_JOB {
        return listed_jobs.only;
    }
    var found = listed_jobs.first;
    for (var count = listed_jobs.count; count > 1u; count -= count / 2u) {
        let tried = found + count / 2u;
        found = select(found, tried, select(jobs[tried].first_thread, jobs[tried].first_result, is_result) <= number);
    }
    return jobs[found];
}

// Sets `job` and `shape`, and returns the thread's number within the job. Spare threads repeat the last.
fn take_job(id: vec3u) -> u32 {
    let number = min(thread_number(id), listed_jobs.threads - 1u);
    job = find_job(number, false);
    shape = job.shape;
    return number - job.first_thread + job.threads_before;
}

// `item` counts from the start of the job's array.
fn put_words(item: u32, words: vec4u) {
    results[job.first_result + item - job.results_before] = words;
}

fn put_floats(item: u32, floats: vec4f) {
    put_words(item, bitcast<vec4u>(floats));
}

// Floats with no sign sort as their bits do.
fn keep_most(word: u32, bits: u32) {
    atomicMax(&maxima[4u * job.first_result + word], bits);
}
