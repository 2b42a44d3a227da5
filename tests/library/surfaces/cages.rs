//! Cages to test with, and their limit surface by plain repeated subdivision in double precision.

use std::collections::BTreeMap;

use glam::DVec3;
use patchwave::SubdivisionCage;

#[derive(Clone, Default)]
pub struct Cage {
    pub positions: Vec<[f32; 3]>,
    pub sizes: Vec<u32>,
    pub indices: Vec<u32>,
    pub creases: Vec<([u32; 2], f32)>,
    pub corners: Vec<(u32, f32)>,
}

impl Cage {
    pub fn new(positions: Vec<[f32; 3]>, faces: &[&[u32]]) -> Self {
        let sizes = faces.iter().map(|face| face.len() as u32).collect();
        Self { positions, sizes, indices: faces.concat(), ..Self::default() }
    }

    pub fn cube() -> Self {
        let corner = |k: u32| [k / 4, k / 2 % 2, k % 2].map(|bit| 2.0 * bit as f32 - 1.0);
        let faces: [&[u32]; 6] =
            [&[0, 1, 3, 2], &[4, 6, 7, 5], &[0, 4, 5, 1], &[2, 3, 7, 6], &[0, 2, 6, 4], &[1, 5, 7, 3]];
        Self::new((0..8).map(corner).collect(), &faces)
    }

    /// Triangles around a pole, on a base of as many sides; or, past the limit on those, on a second pole.
    pub fn cone(sides: u32) -> Self {
        let rim = (0..sides).map(|k| std::f32::consts::TAU * k as f32 / sides as f32);
        let mut positions: Vec<_> = rim.map(|t| [1.3 * t.sin(), 0.1 * (3.0 * t).cos() - 0.5, 1.3 * t.cos()]).collect();
        positions.extend([[0.1, 1.2, 0.0], [0.0, -1.2, 0.0]]);
        let mut faces: Vec<_> = (0..sides).map(|k| vec![k, (k + 1) % sides, sides]).collect();
        if sides <= 256 {
            faces.push((0..sides).rev().collect());
        } else {
            faces.extend((0..sides).map(|k| vec![(k + 1) % sides, k, sides + 1]));
        }
        Self::new(positions, &faces.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }

    /// An open sheet of quads and triangles, with creases and corners of every sharpness.
    pub fn random(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut shaken =
            |k: u32| [(k % 5) as f32 - 2.0, 0.0, (k / 5) as f32 - 1.5].map(|x| 0.7 * x + 0.4 * random.f32());
        let positions = (0..20).map(&mut shaken).collect();
        let cell = |a: u32| match seed % 2 * random.u64(..3) {
            2 => vec![vec![a, a + 5, a + 6], vec![a, a + 6, a + 1]],
            _ => vec![vec![a, a + 5, a + 6, a + 1]],
        };
        let faces: Vec<_> = (0..14).filter(|a| a % 5 < 4).flat_map(cell).collect();
        let mut cage = Self::new(positions, &faces.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let sharpness = |random: &mut fastrand::Rng| random.choice([0.3, 1.0, 1.7, 2.5, 4.0, 10.0]).unwrap();
        let along = sharpness(&mut random);
        cage.creases = (10..14).map(|a| ([a, a + 1], along)).collect();
        cage.creases.extend([1, 8].map(|a| ([a, a + 5], sharpness(&mut random))));
        cage.corners = vec![(random.u32(..20), sharpness(&mut random))];
        cage
    }

    pub fn creased_cube() -> Self {
        let creases = vec![([0, 1], 10.0), ([1, 3], 10.0), ([3, 2], 2.5), ([6, 7], 0.4), ([5, 7], 4.0)];
        Self { creases, corners: vec![(4, 3.0)], ..Self::cube() }
    }

    pub fn shape(&self) -> SubdivisionCage<'_> {
        SubdivisionCage::new(&self.positions, &self.sizes, &self.indices)
            .with_creases(&self.creases)
            .with_corners(&self.corners)
    }
}

pub struct Net {
    pub points: Vec<DVec3>,
    pub faces: Vec<Vec<usize>>,
    creases: BTreeMap<[usize; 2], f64>,
    corners: Vec<f64>,
}

fn edges_of(face: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    (0..face.len()).map(|k| [face[k], face[(k + 1) % face.len()]]).map(|[a, b]| [a.min(b), a.max(b)])
}

fn softened(sharpness: f64) -> f64 {
    if sharpness >= 10.0 { sharpness } else { (sharpness - 1.0).max(0.0) }
}

/// What is around a vertex: its neighbours with their edges' sharpness, and its faces' centres.
#[derive(Clone, Default)]
struct Star {
    spokes: Vec<(DVec3, f64)>,
    centres: Vec<DVec3>,
}

impl Star {
    /// By the corner, the crease or the smooth rule. `crease` is the weight of each sharp neighbour.
    fn moved(&self, point: DVec3, corner: f64, is_sharp: impl Fn(f64) -> bool, crease: f64, smooth: DVec3) -> DVec3 {
        match self.spokes.iter().filter(|spoke| is_sharp(spoke.1)).collect::<Vec<_>>()[..] {
            _ if is_sharp(corner) => point,
            [] | [_] => smooth,
            [a, b] => point + crease * (a.0 + b.0 - 2.0 * point),
            _ => point,
        }
    }

    fn sums(&self) -> (f64, DVec3, DVec3) {
        (self.spokes.len() as f64, self.spokes.iter().map(|spoke| spoke.0).sum(), self.centres.iter().sum())
    }
}

impl Net {
    /// Borders are sharp, and so is a vertex with one face.
    pub fn new(cage: &Cage) -> Self {
        let mut indices = cage.indices.iter().map(|&index| index as usize);
        let faces: Vec<Vec<_>> =
            cage.sizes.iter().map(|&size| indices.by_ref().take(size as usize).collect()).collect();
        let mut creases = BTreeMap::new();
        for edge in faces.iter().flat_map(|face| edges_of(face)) {
            creases.entry(edge).and_modify(|sharpness| *sharpness = 0.0).or_insert(10.0);
        }
        for &([a, b], sharpness) in &cage.creases {
            creases
                .entry([a.min(b), a.max(b)].map(|end| end as usize))
                .and_modify(|own| *own = f64::max(*own, sharpness.into()));
        }
        let has_one_face = |vertex: u32| cage.indices.iter().filter(|&&index| index == vertex).count() == 1;
        let mut corners: Vec<_> = (0..cage.positions.len() as u32).map(|k| 10.0 * f64::from(has_one_face(k))).collect();
        cage.corners.iter().for_each(|&(k, sharpness)| corners[k as usize] = corners[k as usize].max(sharpness.into()));
        Self {
            points: cage.positions.iter().map(|&point| glam::Vec3::from(point).into()).collect(),
            faces,
            creases,
            corners,
        }
    }

    fn centre(&self, face: &[usize]) -> DVec3 {
        face.iter().map(|&vertex| self.points[vertex]).sum::<DVec3>() / face.len() as f64
    }

    fn stars(&self) -> Vec<Star> {
        let mut stars = vec![Star::default(); self.points.len()];
        for (&[a, b], &sharpness) in &self.creases {
            stars[a].spokes.push((self.points[b], sharpness));
            stars[b].spokes.push((self.points[a], sharpness));
        }
        for face in &self.faces {
            face.iter().for_each(|&vertex| stars[vertex].centres.push(self.centre(face)));
        }
        stars
    }

    /// One step. The old vertices keep their numbers.
    pub fn subdivided(&self) -> Self {
        let moved = |((star, &point), &corner): ((Star, &DVec3), &f64)| {
            let (n, neighbours, centres) = star.sums();
            let smooth = (point * (n - 2.0) + (neighbours + centres) / n) / n;
            let now = star.moved(point, corner, |sharpness| sharpness > 0.0, 0.125, smooth);
            let next = star.moved(point, corner, |sharpness| softened(sharpness) > 0.0, 0.125, smooth);
            let all = star.spokes.iter().map(|spoke| spoke.1).chain([corner]);
            let fading: Vec<_> = all.filter(|&sharpness| sharpness > 0.0 && sharpness <= 1.0).collect();
            next.lerp(now, fading.iter().sum::<f64>() / fading.len().max(1) as f64)
        };
        let mut points: Vec<_> = self.stars().into_iter().zip(&self.points).zip(&self.corners).map(moved).collect();

        let mut middles: BTreeMap<_, _> =
            self.creases.keys().zip(points.len()..).map(|(&e, k)| (e, (k, DVec3::ZERO))).collect();
        for face in &self.faces {
            edges_of(face).for_each(|edge| middles.get_mut(&edge).unwrap().1 += self.centre(face));
        }
        let (mut creases, mut faces) = (BTreeMap::new(), Vec::new());
        for ((&[a, b], &sharpness), &(middle, centres)) in self.creases.iter().zip(middles.values()) {
            let ends = self.points[a] + self.points[b];
            points.push((0.25 * (ends + centres)).lerp(0.5 * ends, sharpness.min(1.0)));
            creases.extend([a, b].map(|end| ([end, middle], softened(sharpness))));
        }
        for face in &self.faces {
            let (around, centre) = (edges_of(face).map(|edge| middles[&edge].0).collect::<Vec<_>>(), points.len());
            points.push(self.centre(face));
            creases.extend(around.iter().map(|&middle| ([middle, centre], 0.0)));
            faces.extend(
                (0..face.len()).map(|k| vec![face[k], around[k], centre, around[(k + face.len() - 1) % face.len()]]),
            );
        }
        let corners = (0..points.len()).map(|k| self.corners.get(k).copied().map_or(0.0, softened)).collect();
        Self { points, faces, creases, corners }
    }

    /// Where each vertex ends up, once no sharpness is left but the infinite.
    pub fn limits(&self) -> Vec<DVec3> {
        let limit = |((star, &point), &corner): ((Star, &DVec3), &f64)| {
            let (n, neighbours, centres) = star.sums();
            let smooth = (point * n * (n - 1.0) + 2.0 * neighbours + 4.0 * centres) / (n * (n + 5.0));
            star.moved(point, corner, |sharpness| sharpness > 0.0, 1.0 / 6.0, smooth)
        };
        let mut limits: Vec<_> = self.stars().into_iter().zip(&self.points).zip(&self.corners).map(limit).collect();
        // The end of a crease has no such formula.
        for dart in self.darts() {
            limits[dart] = (0..40).fold(self.around(dart), |net, _| net.subdivided().around(0)).points[0];
        }
        limits
    }

    /// Whether the edge from `vertex` to `other` is smooth, and that vertex too.
    pub fn is_smooth(&self, vertex: usize, other: usize) -> bool {
        self.corners[vertex] == 0.0 && self.creases[&[vertex.min(other), vertex.max(other)]] == 0.0
    }

    /// The vertices where a crease ends.
    fn darts(&self) -> Vec<usize> {
        let is_dart = |star: &Star| star.spokes.iter().filter(|spoke| spoke.1 > 0.0).count() == 1;
        self.stars().iter().enumerate().filter(|(_, star)| is_dart(star)).map(|(vertex, _)| vertex).collect()
    }

    /// The faces at one vertex, which becomes the first.
    fn around(&self, vertex: usize) -> Self {
        let faces: Vec<_> = self.faces.iter().filter(|face| face.contains(&vertex)).cloned().collect();
        let mut kept = faces.concat();
        kept.sort_unstable_by_key(|&other| (other != vertex, other));
        kept.dedup();
        let new = |old: usize| kept.iter().position(|&other| other == old).unwrap();
        let edge = |[a, b]: [usize; 2]| ([new(a).min(new(b)), new(a).max(new(b))], self.creases[&[a, b]]);
        Self {
            points: kept.iter().map(|&old| self.points[old]).collect(),
            corners: kept.iter().map(|&old| self.corners[old]).collect(),
            creases: faces.iter().flat_map(|face| edges_of(face)).map(edge).collect(),
            faces: faces.iter().map(|face| face.iter().map(|&old| new(old)).collect()).collect(),
        }
    }
}
