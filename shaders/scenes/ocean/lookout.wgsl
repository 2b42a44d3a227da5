// Finds how the buoy rides and whether the eye is under water, from the hits of the frame's height queries.

// use render/frame.wgsl: frame
// use scenes/ocean/sighted.wgsl: Lookout
// use world/queries/records.wgsl: PatchwaveHit

// Those under the buoy, and then the one at the eye.
const UNDER_BUOY = 24u;
@group(1) @binding(0) var<storage, read> hits: array<PatchwaveHit>;
@group(1) @binding(1) var<storage, read_write> sighted: Lookout;
// Where it is moored.
@group(1) @binding(2) var<uniform> mooring: vec4f;

// It floats on the mean of a disc of points, so ripples that are smaller than itself do not shake it. It also sways
// with the water, which is as far from its rest as a hit is from its `uv`.
fn buoy_pose() -> mat4x4f {
    var middle = mooring.xyz;
    var lean = vec2f(0.0);
    for (var k = 0u; k < UNDER_BUOY; k++) {
        let hit = hits[k];
        middle += (hit.position - vec3f(hit.uv.x, 0.0, hit.uv.y)) / f32(UNDER_BUOY);
        lean += (hit.position.xz - mooring.xz) * hit.position.y / 14.4;
    }
    let up = normalize(vec3f(-lean.x, 1.0, -lean.y));
    let across = normalize(cross(up, vec3f(0.5, 0.0, 0.87)));
    return mat4x4f(vec4f(across, 0.0), vec4f(up, 0.0), vec4f(cross(across, up), 0.0), vec4f(middle, 1.0));
}

@compute @workgroup_size(64)
fn look_out(@builtin(global_invocation_id) id: vec3u) {
    if id.x == 0u {
        sighted = Lookout(buoy_pose(), hits[UNDER_BUOY].position.y - frame.eye.y);
    }
}
