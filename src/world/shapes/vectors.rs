//! The little vector arithmetic that the CPU does.

pub type Point = [f32; 3];

pub fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

pub fn dot(a: Point, b: Point) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Point, b: Point) -> Point {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub fn between(a: Point, b: Point, share: f32) -> Point {
    [0, 1, 2].map(|axis| a[axis] + share * (b[axis] - a[axis]))
}

pub fn distance(a: Point, b: Point) -> f32 {
    dot(minus(a, b), minus(a, b)).sqrt()
}

/// For each vertex, the mean normal of the faces around its place, as `find_directions` in `mesh/update.wgsl` has it.
pub fn directions(positions: &[Point], owners: &[u32], indices: &[u32]) -> Vec<Point> {
    let unit = |vector: Point| vector.map(|x| x / distance(vector, [0.0; 3]).max(1e-30));
    let mut sums = vec![[0.0; 3]; positions.len()];
    for corners in indices.as_chunks::<3>().0 {
        for k in 0..3 {
            let [a, b] =
                [1, 2].map(|on| unit(minus(positions[corners[(k + on) % 3] as usize], positions[corners[k] as usize])));
            let (sum, angle) = (&mut sums[owners[corners[k] as usize] as usize], dot(a, b).clamp(-1.0, 1.0).acos());
            *sum = minus(*sum, unit(cross(a, b)).map(|x| -x * angle));
        }
    }
    owners.iter().map(|&owner| unit(sums[owner as usize])).collect()
}
