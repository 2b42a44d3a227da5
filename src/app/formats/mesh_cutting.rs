//! Finishing a welded height field, with y up: cutting it to an outline, and closing it with a base.

use std::collections::{BTreeMap, HashMap};

use glam::Vec3;

use super::Mesh;

impl Mesh {
    /// Halves the longest edge of every triangle that `is_too_coarse`, until none is. The shape stays as it was, and
    /// the triangle across each such edge is halved too, so nothing opens.
    pub fn refine(&mut self, is_too_coarse: impl Fn([Vec3; 3]) -> bool) {
        let (mut done, mut waiting) = (Vec::new(), self.corners().to_vec());
        let turns = |[a, b, c]: [u32; 3]| [[a, b, c], [b, c, a], [c, a, b]];
        let edge = |[a, b, _]: [u32; 3]| (a.min(b), a.max(b));
        while !waiting.is_empty() {
            let mut middles = HashMap::new();
            for &triangle in &waiting {
                if is_too_coarse(triangle.map(|index| self.positions[index as usize])) {
                    let longest = self.longest_first(turns(triangle).into_iter()).unwrap_or(triangle);
                    middles.entry(edge(longest)).or_insert_with(|| self.add_middle(longest[0], longest[1]));
                }
            }
            let mut unsplit: Vec<_> = done.drain(..).map(|triangle| (triangle, false)).collect();
            unsplit.extend(waiting.drain(..).map(|triangle| (triangle, false)));
            while let Some((triangle, is_new)) = unsplit.pop() {
                let marked = turns(triangle).into_iter().filter(|&turn| middles.contains_key(&edge(turn)));
                match self.longest_first(marked) {
                    Some(turn @ [a, b, c]) => {
                        let middle = middles[&edge(turn)];
                        unsplit.extend([([a, middle, c], true), ([middle, b, c], true)]);
                    }
                    None if is_new => waiting.push(triangle),
                    None => done.push(triangle),
                }
            }
        }
        self.triangles = done.into_flattened();
    }

    /// Of several turns of a triangle, the one whose first edge is longest, seen from above.
    fn longest_first(&self, turns: impl Iterator<Item = [u32; 3]>) -> Option<[u32; 3]> {
        let length =
            |&[a, b, _]: &[u32; 3]| (self.positions[a as usize] - self.positions[b as usize]).with_y(0.0).length();
        turns.max_by(|a, b| length(a).total_cmp(&length(b)))
    }

    fn add_middle(&mut self, a: u32, b: u32) -> u32 {
        let [a, b] = [a as usize, b as usize];
        self.add(
            self.positions[a].midpoint(self.positions[b]),
            (self.normals[a] + self.normals[b]).normalize_or(Vec3::Y),
        )
    }

    fn add(&mut self, position: Vec3, normal: Vec3) -> u32 {
        self.positions.push(position);
        self.normals.push(normal);
        self.positions.len() as u32 - 1
    }

    /// Keeps the triangles and the lines whose corners are `wanted`, and only their vertices.
    pub fn keep(&mut self, wanted: impl Fn(&[Vec3]) -> bool) {
        let old = std::mem::replace(self, Self { origin: self.origin, ..Self::default() });
        let mut numbers = vec![None; old.positions.len()];
        let mut renumber = |&index: &u32| {
            let index = index as usize;
            *numbers[index].get_or_insert_with(|| {
                self.labels.extend(old.labels.get(index));
                self.add(old.positions[index], old.normals[index])
            })
        };
        let at = |index: u32| old.positions[index as usize];
        let triangles = old.corners().iter().filter(|corners| wanted(&corners.map(at)));
        let lines = old.lines.as_chunks::<2>().0.iter().filter(|ends| wanted(&ends.map(at)));
        let triangles = triangles.flatten().map(&mut renumber).collect();
        let lines = lines.flatten().map(renumber).collect();
        (self.triangles, self.lines) = (triangles, lines);
    }

    /// For each edge, how much more often it is walked from its lower vertex than toward it.
    fn edge_balance(&self) -> BTreeMap<(u32, u32), i32> {
        let mut balance = BTreeMap::new();
        for (from, to) in self.corners().iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]) {
            *balance.entry((from.min(to), from.max(to))).or_insert(0) += if from < to { 1 } else { -1 };
        }
        balance
    }

    pub fn is_closed(&self) -> bool {
        self.edge_balance().values().all(|&balance| balance == 0)
    }

    /// Adds walls down to a flat base. A field that `is_whole` is a rectangle centred on the y axis.
    pub fn close_with_base(&mut self, level: f32, is_whole: bool) {
        let (top, unmatched) = (self.corners().to_vec(), self.edge_balance());
        let centre = is_whole.then(|| self.add(level * Vec3::Y, Vec3::NEG_Y));
        let mut known = HashMap::new();
        let mut under = |mesh: &mut Self, index: u32| {
            *known.entry(index).or_insert_with(|| mesh.add(mesh.positions[index as usize].with_y(level), Vec3::NEG_Y))
        };
        for ((low, high), direction) in unmatched.into_iter().filter(|edge| edge.1 != 0) {
            let [from, to] = if direction > 0 { [low, high] } else { [high, low] };
            let [under_from, under_to] = [from, to].map(|end| under(self, end));
            self.triangles.extend([to, from, under_from, to, under_from, under_to]);
            self.triangles.extend(centre.into_iter().flat_map(|centre| [under_to, under_from, centre]));
        }
        // Any other outline has the top's own triangles for its base.
        for [a, b, c] in top.into_iter().filter(|_| !is_whole) {
            let flat = [a, c, b].map(|index| under(self, index));
            self.triangles.extend(flat);
        }
    }
}
