// The sea's surface: the sum of three B-splines, each over a repeating grid of control points.
// A point is known by its *rest*: the (x, z) where it would lie in a calm.

// use maths/bases.wgsl: SurfacePoint, cubic_bspline_weights
// use world/when.wgsl: is_past

struct Cascade {
    // The way that its rows run, and where the origin is on it, in cells.
    turn: vec2f,
    start: vec2f,
    // Metres between control points.
    cell: f32,
    // The root mean square of its slope.
    @size(12) steepness: f32,
}

struct Sea {
    cascades: array<Cascade, 3>,
    // Rests are measured from this point of the world.
    centre: vec2f,
    downwind: vec2f,
    wind: f32,
    // The root mean square of the height.
    deviation: f32,
    choppiness: f32,
    rule: u32,
    // The most that the splashes can raise the water.
    splashed: f32,
    // Of the rule, unless that is by error.
    amount: f32,
    // Since the last advance, and where the rows of `wave_points` start that this one made. The last one's are the others.
    seconds: f32,
    first_row: i32,
    // See `at_scale`.
    scales: array<vec4f, 48>,
    // The rest, the age in seconds, and the size, which is zero past the last.
    splashes: array<vec4f, 48>,
}

const SEA_GROUP = 1u;
@group(SEA_GROUP) @binding(0) var<uniform> patchwave_ocean: Sea;
// Each control point's shift along x and z, then its height.
@group(SEA_GROUP) @binding(1) var wave_points: texture_2d<f32>;

// What the spectrum says of a length. First, log₂ of the widest cells that stay so near the surface. Second,
// the variance of the slope that is lost in a pixel so wide. Third, how far from the surface cells so wide stray.
fn at_scale(metres: f32) -> vec3f {
    let at = clamp(2.0 * log2(max(metres, 1e-9)) + 28.0, 0.0, 46.999);
    return mix(patchwave_ocean.scales[u32(at)].xyz, patchwave_ocean.scales[u32(at) + 1u].xyz, fract(at));
}

// Takes steps along x and z to steps in the cascade's cells.
fn into_cells(cascade: Cascade) -> mat2x2f {
    return mat2x2f(cascade.turn.x, -cascade.turn.y, cascade.turn.y, cascade.turn.x) * (1.0 / cascade.cell);
}

fn wave_point(cascade: u32, cell: vec2i) -> vec3f {
    let first = select(patchwave_ocean.first_row, 768 - patchwave_ocean.first_row, is_past);
    return textureLoad(wave_points, (cell & vec2i(255)) + vec2i(0, first + 256 * i32(cascade)), 0).xzy;
}

// The point, and its derivatives by its rest's x and z.
fn sea_point(rest: vec2f) -> SurfacePoint {
    var shift = vec3f(0.0);
    var tangents = mat2x3f(1.0, 0.0, 0.0, 0.0, 0.0, 1.0);
    for (var number = 0u; number < 3u; number++) {
        let cells = into_cells(patchwave_ocean.cascades[number]);
        let at = patchwave_ocean.cascades[number].start + cells * rest;
        let u = cubic_bspline_weights(at.x - floor(at.x));
        let v = cubic_bspline_weights(at.y - floor(at.y));
        for (var j = 0; j < 4; j++) {
            let first = vec2i(floor(at)) + vec2i(-1, j - 1);
            let row = mat4x3f(
                wave_point(number, first),
                wave_point(number, first + vec2i(1, 0)),
                wave_point(number, first + vec2i(2, 0)),
                wave_point(number, first + vec2i(3, 0)),
            );
            shift += row * u.value * v.value[j];
            tangents += mat2x3f(row * u.slope * v.value[j], row * u.value * v.slope[j]) * cells;
        }
    }
    return SurfacePoint(vec3f(rest.x, 0.0, rest.y) + shift, tangents[0], tangents[1]);
}

// The four patches meet at the centre. Their width is a power of two, so neighbours find the same bits.
const PATCH_WIDTH = 32768.0;

fn rest_of(patch_number: u32, place: vec2f) -> vec2f {
    return (place - vec2f(vec2u(patch_number % 2u, patch_number / 2u))) * vec2f(PATCH_WIDTH, -PATCH_WIDTH);
}
