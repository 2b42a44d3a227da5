// How the camera sees what is measured. Errors here are shares of the error allowed.
//
// A small edge or piece is measured for every camera near this one: the eye is snapped to a lattice, and the
// magnification is rounded up. What is found then holds for many frames, and cache.wgsl keeps it.

// use maths/bounds.wgsl: grown
// use maths/box.wgsl: Box
// use world/pool.wgsl: largest_of
// use world/roster.wgsl: Patch, is_displaced, stretch_of
// use world/shapes/relief.wgsl: map_range
// use world/slots.wgsl: GRAINS
// use world/view.wgsl: is_in_view, jacobian_over, largest_singular_value, view

// What is out of view may stray by this many times the error. It only casts shadows, or is saved.
const OUT_OF_VIEW = 4.0;

// A mesh and the next finer one may stray to opposite sides of the surface. With this much of the error each, no point
// jumps by more than all of it as the camera nears. A map's own margin already takes some.
fn steady_share() -> f32 {
    return select(0.72, 0.84, is_displaced());
}

// About where an edge or a piece lies, in the world.
struct Ball {
    centre: vec3f,
    radius: f32,
}

// The lattice has this many cells from the eye to the ball, or up to twice as many.
const CELLS = 24.0;
// The magnification has this many steps to an octave.
const MAGNIFICATIONS = 12.0;

// A ball that holds `eye`. Each region has its own lattice, so they do not all cross into new cells in one frame.
fn snapped(eye: vec3f, region: Ball) -> Ball {
    let offset = eye - region.centre;
    let cell = bitcast<f32>(bitcast<u32>(max(length(offset), 1e-30) / CELLS) & 0xff800000u);
    return Ball(region.centre + cell * round(offset / cell), 0.867 * cell);
}

// The cameras that a measure must hold for.
struct Cameras {
    // With no radius, it is this frame's camera alone.
    eye: Ball,
    // The most pixels in a radian, or in an orthographic view's unit.
    pixels: f32,
    is_in_view: bool,
}

fn is_orthographic() -> bool {
    return view.even_distance > 0.0;
}

fn this_camera() -> Cameras {
    return Cameras(Ball(view.camera.eye, 0.0), 0.0, true);
}

fn cameras_for(owner: Patch, region: Ball) -> Cameras {
    let away = distance(view.camera.eye, region.centre);
    let point = Box(region.centre, region.centre);
    let reach = 2.0 * region.radius + select(0.0, map_range(), is_displaced()) * stretch_of(owner.transform);
    let is_inside = is_in_view(point);
    let is_small = (region.radius < 0.1 * away) | is_orthographic();
    if !is_small || is_inside != is_in_view(grown(point, reach)) {
        return this_camera();
    }
    // The picture is stretched toward its corners, so the far end of the region may be magnified more.
    let each = select(away + 1.5 * region.radius, 1.0, is_orthographic());
    let octaves = log2(each * largest_singular_value(jacobian_over(point)));
    var eye = snapped(view.camera.eye, region);
    eye = Ball(select(eye.centre, vec3f(0.0), is_orthographic()), select(eye.radius, 1.0, is_orthographic()));
    return Cameras(eye, exp2(ceil(MAGNIFICATIONS * octaves) / MAGNIFICATIONS), is_inside);
}

fn are_snapped(cameras: Cameras) -> bool {
    return cameras.eye.radius > 0.0;
}

// How they see one triangle or one segment.
struct Sight {
    // From a step in the shape's own space to errors: along the world's axes, and along the line of sight. That may be
    // off by `spread` radians.
    jacobian: mat4x3f,
    spread: f32,
    // The most that a step of one unit can come to, and the error of rounding to an f32.
    most: f32,
    noise: f32,
    box: Box,
    is_in_view: bool,
}

// It counts as in view if anything within `margin` times its size is.
fn sight_of(owner: Patch, cameras: Cameras, corners: mat3x3f, margin: f32) -> Sight {
    let axes = mat3x3f(owner.transform[0], owner.transform[1], owner.transform[2]);
    let placed = axes * corners + mat3x3f(owner.transform[3], owner.transform[3], owner.transform[3]);
    let box = Box(min(placed[0], min(placed[1], placed[2])), max(placed[0], max(placed[1], placed[2])));
    let size = distance(box.low, box.high);
    let ray = 0.5 * (box.low + box.high) - cameras.eye.centre;
    let away = max(length(ray), 1e-30);
    let spread = (0.5 * size + cameras.eye.radius) / away;

    var pixels = cameras.pixels / select(away * max(1.0 - spread, 0.1), 1.0, is_orthographic());
    var is_seen = cameras.is_in_view;
    if !are_snapped(cameras) {
        pixels = largest_singular_value(jacobian_over(box));
        is_seen = is_in_view(grown(box, margin * size));
    }
    let allowed = view.amount * select(OUT_OF_VIEW, steady_share(), is_seen);
    let most = pixels * stretch_of(owner.transform) / allowed;
    let furthest = max(abs(corners[0]), max(-box.low, box.high) / stretch_of(owner.transform));
    let noise = 2.0 * most * max(furthest.x, largest_of(furthest.yz)) / GRAINS;
    let rows = transpose(axes) * (pixels / allowed);
    let jacobian = mat4x3f(rows[0], rows[1], rows[2], rows * ray * (f32(!is_orthographic()) / away));
    return Sight(jacobian, spread, most, noise, box, is_seen);
}

// As in `screen_lens`, a step along the line of sight counts a quarter as much in perspective.
fn error_of(sight: Sight, offset: vec3f) -> f32 {
    let step = abs(offset * sight.jacobian);
    let whole = length(step.xyz);
    let across = sqrt(max(whole * whole - step.w * step.w, 0.0)) + sight.spread * step.w;
    return clamp(across, 0.25 * whole, whole);
}
