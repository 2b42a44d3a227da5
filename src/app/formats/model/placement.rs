//! Where a model lies. Surveyed ones are millions of units from the origin, where an `f32` is half a unit coarse. So
//! files are read in double precision, and a model is held relative to a point within it.

use glam::{DMat4, DVec3, Vec3};

/// The least and the greatest of each coordinate.
pub type Bounds = [DVec3; 2];

/// A model that lies more than this many times its size from the origin is held relative to its middle.
const FAR: f64 = 4.0;
const SURVEYED: f64 = 200.0;
const MOST_ISLANDS: usize = 64;

#[derive(Clone, Default, PartialEq)]
pub struct Placement {
    /// The point of the file that comes to zero.
    pub origin: DVec3,
    /// The parts of a model that are too far apart to share an origin; none for most. Only the one nearest to
    /// `origin` is precise.
    pub islands: Vec<Bounds>,
    /// The middle of a surveyed model.
    pub surveyed: Option<DVec3>,
}

pub fn bounds_of(points: impl IntoIterator<Item = DVec3>) -> Bounds {
    points.into_iter().fold([DVec3::MAX, DVec3::MIN], |[low, high], point| [low.min(point), high.max(point)])
}

fn joined(a: Bounds, b: Bounds) -> Bounds {
    [a[0].min(b[0]), a[1].max(b[1])]
}

fn size([low, high]: Bounds) -> f64 {
    low.distance(high)
}

fn gap(a: Bounds, b: Bounds) -> f64 {
    (a[0] - b[1]).max(b[0] - a[1]).max(DVec3::ZERO).length()
}

fn middle_if(times_its_size: f64, bounds: Bounds) -> Option<DVec3> {
    Some(bounds[0].midpoint(bounds[1])).filter(|middle| middle.length() > times_its_size * size(bounds))
}

/// Groups of `faces` that are each several times their size from the next, with how many each has. One must be tiny
/// beside the `whole`, or there is no precision to gain.
fn groups(faces: impl Iterator<Item = Bounds>, whole: Bounds) -> Option<Vec<(Bounds, usize)>> {
    let (mut groups, reach) = (Vec::<(Bounds, usize)>::new(), size(whole) / 64.0);
    for face in faces {
        match groups.iter_mut().rev().find(|group| size(joined(group.0, face)) <= reach.max(size(group.0))) {
            Some(group) => *group = (joined(group.0, face), group.1 + 1),
            None => groups.push((face, 1)),
        }
        if groups.len() > 1024 {
            return None;
        }
    }
    let mut apart = Vec::<(Bounds, usize)>::new();
    while let Some(group) = groups.pop() {
        match apart.iter().position(|other| gap(group.0, other.0) <= FAR * size(group.0).max(size(other.0))) {
            Some(near) => {
                let other = apart.remove(near);
                groups.push((joined(group.0, other.0), group.1 + other.1));
            }
            None => apart.push(group),
        }
    }
    (apart.len() > 1 && apart.iter().any(|group| size(group.0) < size(whole) / 100.0)).then_some(apart)
}

impl Placement {
    /// For a model that moves, within `bounds`.
    pub fn of_whole(bounds: Bounds) -> Self {
        let middle = |times| middle_if(times, bounds).filter(|_| bounds[0].x <= bounds[1].x);
        Self { origin: middle(FAR).unwrap_or_default(), islands: Vec::new(), surveyed: middle(SURVEYED) }
    }

    /// If the `faces` form islands, the origin is for the one that is `near` a point, or else has the most faces.
    pub fn of(faces: impl Iterator<Item = Bounds> + Clone, near: Option<DVec3>) -> Self {
        let whole = faces.clone().fold(bounds_of([]), joined);
        let (mut islands, mut unsplit) = (Vec::new(), vec![(whole, 0)]);
        while let Some(island) = unsplit.pop() {
            match groups(faces.clone().filter(|&face| gap(face, island.0) == 0.0), island.0) {
                Some(parts) if islands.len() + unsplit.len() + parts.len() <= MOST_ISLANDS => unsplit.extend(parts),
                _ => islands.push(island),
            }
        }
        let placement = Self::of_whole(whole);
        let chosen = match near {
            _ if islands.len() < 2 => return placement,
            Some(point) => islands.iter().min_by(|a, b| gap(a.0, [point; 2]).total_cmp(&gap(b.0, [point; 2]))),
            None => islands.iter().max_by_key(|island| island.1),
        };
        let origin = chosen.map_or(DVec3::ZERO, |island| island.0[0].midpoint(island.0[1]));
        Self { origin, islands: islands.into_iter().map(|island| island.0).collect(), ..placement }
    }

    /// Adding zero turns -0 into 0, so that equal numbers have equal bits.
    pub fn local(&self, point: DVec3) -> Vec3 {
        (point - self.origin).as_vec3() + 0.0
    }

    /// The inverse of `local`. Where that changed nothing, 0.1 stays 0.1, and is not 0.10000000149.
    pub fn in_file(&self, point: Vec3) -> DVec3 {
        if self.origin != DVec3::ZERO {
            return point.as_dvec3() + self.origin;
        }
        point.to_array().map(|x| x.to_string().parse().unwrap_or(f64::NAN)).into()
    }

    /// The middle of each island but the precise one. A speck is no part of a model.
    pub fn other_islands(&self) -> impl Iterator<Item = DVec3> {
        let others = self.islands.iter().filter(|&&island| Some(island) != self.island_nearest(self.origin));
        others.filter(|&&island| size(island) >= 1e-6).map(|[low, high]| low.midpoint(*high))
    }

    /// If there are islands, a local box that holds the precise one, however it is curved, and no other.
    pub fn room(&self) -> Option<[Vec3; 2]> {
        let island = self.island_nearest(self.origin)?;
        Some([self.local(island[0] - size(island)), self.local(island[1] + size(island))])
    }

    fn island_nearest(&self, point: DVec3) -> Option<Bounds> {
        self.islands.iter().copied().min_by(|&a, &b| gap(a, [point; 2]).total_cmp(&gap(b, [point; 2])))
    }

    /// Whether the island that is nearest to a point of the file is the precise one.
    pub fn is_precise_at(&self, point: DVec3) -> bool {
        self.island_nearest(point) == self.island_nearest(self.origin)
    }

    /// Whether a local point belongs to the island that is precise.
    pub fn holds(&self, point: Vec3) -> bool {
        self.room().is_none_or(|[low, high]| point.clamp(low, high) == point)
    }

    /// A camera's point is in the file's coordinates. One that is nearer to zero than to a surveyed model counts from
    /// that model's middle.
    pub fn camera_point(&self, given: DVec3) -> DVec3 {
        self.surveyed.filter(|&middle| given.length() < given.distance(middle)).map_or(given, |middle| middle + given)
    }

    /// `turn` must take axes to axes.
    pub fn turned(&self, turn: DMat4) -> Self {
        let turned = |point| turn.transform_point3(point) + 0.0;
        let islands = self.islands.iter().map(|island| bounds_of(island.map(turned))).collect();
        Self { origin: turned(self.origin), islands, surveyed: self.surveyed.map(turned) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const UTM: DVec3 = DVec3::new(5e5, 400.0, 5.2e6);

    /// So many unit boxes in a row.
    fn row(start: DVec3, faces: u32) -> Vec<Bounds> {
        (0..faces).map(|k| start + DVec3::X * f64::from(k)).map(|low| [low, low + 1.0]).collect()
    }

    fn placed(rows: &[Vec<Bounds>], near: Option<DVec3>) -> Placement {
        Placement::of(rows.iter().flatten().copied(), near)
    }

    #[test]
    fn only_parts_that_are_tiny_beside_their_distance_are_islands() {
        assert!(placed(&[row(DVec3::ZERO, 10), row(DVec3::Y * 80.0, 10)], None) == Placement::default());
        let road = placed(&[row(UTM, 30_000)], None);
        assert!(road.islands.is_empty() && road.origin == UTM + DVec3::new(15_000.0, 0.5, 0.5));

        // Two buildings in one town, and a stray at the origin.
        let rows = [row(DVec3::ZERO, 1), row(UTM, 20), row(UTM + 9000.0, 4)];
        let [largest, asked] = [None, Some(UTM + 8000.0)].map(|near| placed(&rows, near));
        assert_eq!(largest.islands.len(), 3);
        assert!(largest.origin.distance(UTM) < 11.0 && asked.origin.distance(UTM + 9000.0) < 3.0);
        assert!(asked.holds(Vec3::splat(3.0)) && !asked.holds(Vec3::splat(-8000.0)));
    }
}
