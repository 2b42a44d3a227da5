// Dunes at sunset. The Rust puts the library's WGSL, SIDE and ASPECT in front of this.

// The camera looks along -z, with its lens shifted to raise the horizon.
const EYE = vec3f(0.0, 3.4, 0.0);
const ZOOM = vec2f(2.0 / ASPECT, 2.0);
const HORIZON = 0.36;
const SUN = normalize(vec3f(0.5, 0.16, -1.0));
const PATCH_SIZE = 2.0;

// The corners of a patch, at (u, v) = (0,0), (1,0), (0,1) and (1,1).
fn corners(index: u32) -> array<vec3f, 4> {
    let first = PATCH_SIZE * vec3f(f32(index % SIDE) - 0.5 * f32(SIDE), 0.0, -f32(index / SIDE) - 1.0);
    let u = vec3f(PATCH_SIZE, 0.0, 0.0);
    let v = vec3f(0.0, 0.0, -PATCH_SIZE);
    return array(first, first + u, first + v, first + u + v);
}

// ---- The hull shader: fine nearby, coarse far away ----

@group(0) @binding(0) var<storage, read_write> factors: array<PatchFactors>;

@compute @workgroup_size(8, 8)
fn choose_factors(@builtin(global_invocation_id) id: vec3u) {
    let index = id.y * SIDE + id.x;
    let quad = corners(index);
    let far_middle = 0.5 * (quad[2] + quad[3]) - EYE;
    if (abs(far_middle.x) - 0.5 * PATCH_SIZE) * ZOOM.x > -far_middle.z {
        factors[index] = dropped_patch();
    } else {
        factors[index] = quad_factors_by_distance(quad, EYE, 0.17);
    }
}

// ---- The domain shader: where each vertex goes ----

// Winding ridges with sharp crests, on a slow swell.
fn height(at: vec2f) -> f32 {
    let wind = dot(at, vec2f(0.36, 0.3)) + 0.75 * sin(0.37 * at.y - 0.3 * at.x) + 0.25 * sin(0.8 * at.y + 1.0);
    let wave = sin(wind + 0.6);
    let ridge = 1.0 - sqrt(wave * wave + 0.005);
    let swell = sin(0.19 * at.x + 1.0) * sin(0.23 * at.y);
    return ridge * (1.15 + 0.45 * swell) + 0.5 * swell;
}

// How much of the sun is seen over the dunes in its way.
fn sunlight(position: vec3f) -> f32 {
    var clearance = 1.0;
    for (var reach = 0.1; reach < 12.0; reach *= 1.15) {
        let ray = position + reach * SUN;
        clearance = min(clearance, (ray.y - height(ray.xz)) / reach);
    }
    return smoothstep(-0.04, 0.06, clearance);
}

struct Sand {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) sunlight: f32,
}

@vertex
fn sand_vertex(vertex: PatchVertex) -> Sand {
    var position = evaluate_bilinear(corners(patch_index(vertex)), patch_uv(vertex)).position;
    position.y = height(position.xz);
    let seen = position - EYE;
    let depth = -seen.z;
    let clip = vec4f(ZOOM * seen.xy + vec2f(0.0, HORIZON * depth), depth - 0.1, depth);
    return Sand(clip, position, sunlight(position));
}

// ---- Colour ----

fn haze(direction: vec3f) -> vec3f {
    let glow = pow(max(dot(direction, SUN), 0.0), 14.0);
    let sky = mix(vec3f(1.1, 0.5, 0.3), vec3f(0.1, 0.16, 0.42), 1.0 - exp(-7.0 * max(direction.y, 0.0)));
    return sky + glow * vec3f(1.2, 0.55, 0.12);
}

fn displayed(light: vec3f) -> vec4f {
    return vec4f(pow(1.0 - exp(-light), vec3f(1.0 / 2.2)), 1.0);
}

@fragment
fn sand_fragment(in: Sand) -> @location(0) vec4f {
    let at = in.position.xz;
    let range = distance(in.position, EYE);
    let slope = (vec2f(height(at + vec2f(0.01, 0.0)), height(at + vec2f(0.0, 0.01))) - height(at)) / 0.01;
    let ripple = 0.12 * sin(38.0 * at.y + 14.0 * at.x + 3.0 * sin(3.0 * at.x) + 30.0 * in.position.y);
    let normal = normalize(vec3f(-slope.x, 1.0, -slope.y + ripple * exp(-0.2 * range)));

    let sun = vec3f(5.5, 2.9, 1.3) * max(dot(normal, SUN), 0.0) * in.sunlight;
    let lit = vec3f(0.8, 0.42, 0.2) * (sun + vec3f(0.09, 0.09, 0.24) * normal.y * normal.y);
    let fog = 1.0 - exp(-pow(range / 48.0, 2.4));
    return displayed(mix(lit, haze((in.position - EYE) / range), fog));
}

struct Sky {
    @builtin(position) clip: vec4f,
    @location(0) direction: vec3f,
}

// One triangle over the whole picture, behind everything.
@vertex
fn sky_vertex(@builtin(vertex_index) corner: u32) -> Sky {
    let screen = 4.0 * vec2f(f32(corner % 2u), f32(corner / 2u)) - 1.0;
    return Sky(vec4f(screen, 1.0, 1.0), vec3f((screen - vec2f(0.0, HORIZON)) / ZOOM, -1.0));
}

@fragment
fn sky_fragment(in: Sky) -> @location(0) vec4f {
    let direction = normalize(in.direction);
    let disc = exp(-pow(distance(direction, SUN) / 0.018, 3.0));
    return displayed(haze(direction) + disc * vec3f(9.0, 6.0, 3.0));
}
