// Building a box up from points.

// use maths/box.wgsl: Box

fn no_box() -> Box {
    return Box(vec3f(3e38), vec3f(-3e38));
}

fn box_with(box: Box, point: vec3f) -> Box {
    return Box(min(box.low, point), max(box.high, point));
}

fn box_around(a: Box, b: Box) -> Box {
    return Box(min(a.low, b.low), max(a.high, b.high));
}

fn grown(box: Box, margin: f32) -> Box {
    return Box(box.low - margin, box.high + margin);
}
