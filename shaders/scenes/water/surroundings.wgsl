// The pool's stone rim, walls and floor, and the calm sea that it stands in.

const SEA_LEVEL = -0.3;
const RIM_WIDTH = 0.42;

struct Masonry {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
}

// One outline, from the middle of the floor over the rim and down to the sea, swept round four sides.
@vertex
fn masonry_vertex(@builtin(vertex_index) number: u32) -> Masonry {
    const BEVEL = 0.025;
    let span = pool_span();
    let half_width = 0.5 * (span.y - span.x);
    // Metres outward from the wall, and height.
    let outline = array(
        vec2f(-half_width, -9.0), vec2f(0.0, -9.0), vec2f(0.0, RIM_HEIGHT - BEVEL), vec2f(BEVEL, RIM_HEIGHT),
        vec2f(RIM_WIDTH - BEVEL, RIM_HEIGHT), vec2f(RIM_WIDTH, RIM_HEIGHT - BEVEL), vec2f(RIM_WIDTH, SEA_LEVEL),
    );
    let corner = square_corner(number);
    let piece = number / 24u;
    let outward = array(vec2f(1.0, 0.0), vec2f(0.0, 1.0), vec2f(-1.0, 0.0), vec2f(0.0, -1.0))[number / 6u % 4u];
    let along = vec2f(-outward.y, outward.x);
    let at = outline[piece + u32(corner.y)];
    let xz = span.x + half_width + (outward + along * (2.0 * corner.x - 1.0)) * (half_width + at.x);
    let position = vec3f(xz.x, max(at.y, pool_floor().x + pool_floor().y * xz.y), xz.y);
    let heading = normalize(outline[piece + 1u] - outline[piece]);
    // The floor shows only from under the water; otherwise it shrinks to a point.
    let clip = select(to_clip(position), vec4f(0.0), piece == 0u && !is_under_water(frame.eye));
    return Masonry(clip, position, vec3f(-heading.y * outward.x, heading.x, -heading.y * outward.y));
}

fn outside_wall(point: vec3f) -> f32 {
    let beyond = max(pool_span().x - point.xz, point.xz - pool_span().y);
    return max(beyond.x, beyond.y);
}

@fragment
fn masonry_fragment(in: Masonry) -> @location(0) vec4f {
    let p = in.position;
    let distance_to_eye = distance(p, frame.eye);
    let ray = (p - frame.eye) / distance_to_eye;
    let blur = 3.0 * distance_to_eye / frame.size.y;
    let from_centre = abs(p.xz - 0.5 * (pool_span().x + pool_span().y));
    // The sea is painted behind everything, so it cannot hide the walls by depth.
    let at_sea_level = p + ray * (SEA_LEVEL - p.y) / ray.y;
    if p.y < SEA_LEVEL && frame.eye.y > SEA_LEVEL && outside_wall(at_sea_level) > 0.0 {
        discard;
    }

    // Slabs of pale limestone, wet enough to catch the sky.
    let along = select(p.x, p.z, from_centre.x > from_centre.y) / 0.8;
    let joint = saturate(1.0 - 0.8 * (0.5 - abs(fract(along) - 0.5)) / max(blur, 0.008)) * 0.008 / max(blur, 0.008);
    let grain = 0.8 + 0.2 * random_at(vec2f(floor(along), 3.0)) + 0.14 * noise(9.0 * p.xz + p.y).x;
    let stone = vec3f(0.72, 0.62, 0.50) * grain * (1.0 - 0.8 * joint) * daylight(in.normal, 1.0);
    let wet = mix(stone, sky(reflect(ray, in.normal)), 0.45 * fresnel(-dot(ray, in.normal), 0.03));

    let colour = select(wet, tiles(p, in.normal, blur), outside_wall(p) < 0.001 && p.y < 0.04);
    return vec4f(display(through_water(colour, select(0.0, distance_to_eye, is_under_water(frame.eye)))), 1.0);
}

@fragment
fn sea_and_sky(in: ScreenPoint) -> @location(0) vec4f {
    let ray = normalize(in.ray);
    let metres = max(frame.eye.y - SEA_LEVEL, 0.05) / max(-ray.y, 1e-4);
    let at = frame.eye.xz + metres * ray.xz;
    // A slight swell, smoothed away before it gets finer than the pixels.
    let swell = noise(at * vec2f(0.5, 1.1) + 0.25 * frame.time).yz + 0.6 * noise(at * vec2f(1.7, 3.1) - 0.4 * frame.time).yz;
    let slope = swell * 0.035 / (1.0 + metres * 0.004 / max(-ray.y, 1e-4));
    let normal = normalize(vec3f(slope.x, 1.0, slope.y));

    let is_sea = ray.y < 0.0;
    let to_sky = select(ray, reflect(ray, normal), is_sea);
    let above = sky(to_sky) + sun_glare(to_sky, select(0.011, 0.04, is_sea));
    let reflected = select(1.0, 0.8 * fresnel(-dot(ray, normal), 0.03), is_sea);
    return vec4f(display(mix(vec3f(0.004, 0.035, 0.07), above, reflected)), 1.0);
}
