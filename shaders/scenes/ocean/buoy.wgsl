// A pillar buoy, to give the waves a scale. Each instance is one part: a cone with its ends cut off.

// use maths/ease.wgsl: ease
// use render/colour.wgsl: display
// use render/frame.wgsl: frame, to_clip
// use render/light.wgsl: daylight, fresnel, sky, sun_glare
// use render/maths.wgsl: PI, square_corner
// use render/noise.wgsl: noise
// use scenes/ocean/light.wgsl: is_seen_from_under, sighted, through_air, through_water

struct Part {
    // Each end's middle, and its radius.
    foot: vec4f,
    head: vec4f,
    colour: vec3f,
}

const RED = vec3f(0.62, 0.035, 0.02);
const LAMP = vec3f(1.0, 0.75, 0.3);
const SIDES = 24u;

fn upright(heights: vec2f, radii: vec2f, colour: vec3f) -> Part {
    return Part(vec4f(0.0, heights.x, 0.0, radii.x), vec4f(0.0, heights.y, 0.0, radii.y), colour);
}

// A point on one of the tower's four legs, from 0 at the deck to 1 at the top.
fn on_leg(leg: u32, up: f32, radius: f32) -> vec4f {
    let angle = 0.5 * PI * f32(leg);
    let out = mix(0.8, 0.3, up);
    return vec4f(out * cos(angle), mix(0.7, 3.1, up), out * sin(angle), radius);
}

fn part_of_buoy(number: u32) -> Part {
    let leg = number % 4u;
    switch number / 4u {
        case 0u: { return Part(on_leg(leg, 0.0, 0.045), on_leg(leg, 1.0, 0.045), RED); }
        case 1u: { return Part(on_leg(leg, 0.4, 0.028), on_leg(leg + 1u, 0.4, 0.028), RED); }
        case 2u: { return Part(on_leg(leg, 0.0, 0.022), on_leg(leg + 1u, 0.4, 0.022), RED); }
        case 3u: { return Part(on_leg(leg + 1u, 0.4, 0.022), on_leg(leg, 0.72, 0.022), RED); }
        default: {}
    }
    let dark = vec3f(0.025);
    switch number - 16u {
        case 0u: { return upright(vec2f(-3.0, -1.0), vec2f(0.22), dark); }
        case 1u: { return upright(vec2f(-1.0, -0.5), vec2f(0.3, 1.15), RED); }
        case 2u: { return upright(vec2f(-0.5, 0.6), vec2f(1.15), RED); }
        case 3u: { return upright(vec2f(0.42, 0.56), vec2f(1.21), dark); }
        case 4u: { return upright(vec2f(0.6, 0.76), vec2f(1.15, 0.8), RED); }
        case 5u: { return upright(vec2f(2.4, 2.75), vec2f(0.5, 0.43), vec3f(0.8)); }
        case 6u: { return upright(vec2f(2.75, 3.15), vec2f(0.43, 0.35), RED); }
        case 7u: { return upright(vec2f(3.15, 3.4), vec2f(0.07), dark); }
        case 8u: { return upright(vec2f(3.4, 3.62), vec2f(0.12), LAMP); }
        default: { return upright(vec2f(3.62, 3.8), vec2f(0.17, 0.01), dark); }
    }
}

struct BuoyPoint {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) own: vec3f,
    @location(3) @interpolate(flat, either) colour: vec3f,
}

// A part is three bands of squares: its foot, its wall and its head.
@vertex
fn buoy_vertex(@builtin(vertex_index) number: u32, @builtin(instance_index) instance: u32) -> BuoyPoint {
    let part = part_of_buoy(instance);
    let corner = square_corner(number);
    let band = number / (6u * SIDES);
    let axis = normalize(part.head.xyz - part.foot.xyz);
    let aside = normalize(cross(axis, vec3f(0.6, 0.1, 0.8)));
    let angle = 2.0 * PI * (f32(number / 6u % SIDES) + corner.x) / f32(SIDES);
    let outward = cos(angle) * aside + sin(angle) * cross(axis, aside);

    let is_wall = band == 1u;
    let end = mix(part.foot, part.head, select(0.5 * f32(band), corner.y, is_wall));
    let own = end.xyz + outward * end.w * select(corner.y, 1.0, is_wall);
    let wall = outward * distance(part.foot.xyz, part.head.xyz) + axis * (part.foot.w - part.head.w);
    let normal = sighted.buoy * vec4f(select(axis * (f32(band) - 1.0), wall, is_wall), 0.0);
    let position = (sighted.buoy * vec4f(own, 1.0)).xyz;
    return BuoyPoint(to_clip(position), position, normal.xyz, own, part.colour);
}

@fragment
fn buoy_fragment(in: BuoyPoint) -> @location(0) vec4f {
    let normal = normalize(in.normal);
    let metres = distance(in.position, frame.eye);
    let ray = (in.position - frame.eye) / max(metres, 1e-6);
    // Weed grows up to the waterline, and rust runs down from above.
    let streaks = noise(vec2f(9.0 * (in.own.x + 0.6 * in.own.z), 1.2 * in.own.y)).x;
    let weed = ease(0.25, 0.0, in.own.y - 0.2 * streaks);
    let paint = mix(in.colour * (0.65 + 0.5 * streaks), vec3f(0.02, 0.03, 0.012), weed);

    let mirrored = reflect(ray, normal);
    let sheen = (sky(mirrored) + sun_glare(mirrored, 0.1)) * 0.4 * fresnel(dot(normal, -ray), 0.06);
    let flash = select(0.0, 1.0 + 3.0 * ease(0.6, 0.9, cos(0.5 * PI * frame.time)), all(in.colour == LAMP));
    let colour = paint * (daylight(normal, 1.0) + 0.5 * frame.skylight + flash);
    let is_under = is_seen_from_under(in.own.y < 0.0);
    let seen = select(through_air(colour + sheen, ray, metres), through_water(colour, ray, metres), is_under);
    return vec4f(display(seen), 1.0);
}
