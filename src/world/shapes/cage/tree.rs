//! The tree that leads from a place in a face to its leaf. See `find_leaf` in `cage/shape.wgsl`.

use super::template::Rectangle;

/// In `Node::children`, marks a leaf's number.
const LEAF: u32 = 1 << 31;

pub struct Node {
    /// Where its rectangle is cut each way, from 0 to 1. At 1 it is not.
    pub cut: [f32; 2],
    /// The first of four.
    pub children: u32,
}

/// The nodes for leaves that cover the unit square. The first is the root.
pub fn tree(leaves: &[Rectangle]) -> Vec<Node> {
    let mut nodes = Vec::new();
    let mut waiting = std::collections::VecDeque::from([([[0.0; 2], [1.0; 2]], (0..leaves.len()).collect::<Vec<_>>())]);
    while let Some(([low, high], inside)) = waiting.pop_front() {
        if inside.len() <= 1 {
            nodes.push(Node { cut: [1.0; 2], children: LEAF | inside.first().map_or(0, |&leaf| leaf as u32) });
            continue;
        }
        let cut = [0, 1].map(|axis| {
            let crosses_none = |&at: &f32| inside.iter().all(|&k| at <= leaves[k][0][axis] || at >= leaves[k][1][axis]);
            let ends = inside.iter().map(|&k| leaves[k][1][axis]).filter(|&end| end < high[axis]);
            [low[axis].midpoint(high[axis])].into_iter().chain(ends).find(crosses_none).unwrap_or(high[axis])
        });
        let children = (nodes.len() + 1 + waiting.len()) as u32;
        nodes.push(Node { cut: [0, 1].map(|axis| (cut[axis] - low[axis]) / (high[axis] - low[axis])), children });
        for beyond in [[false, false], [true, false], [false, true], [true, true]] {
            let side = |near: [f32; 2], far: [f32; 2]| [0, 1].map(|axis| if beyond[axis] { far } else { near }[axis]);
            let is_in = |k: &usize| [0, 1].map(|axis| leaves[*k][0][axis] >= cut[axis]) == beyond;
            waiting.push_back(([side(low, cut), side(cut, high)], inside.iter().copied().filter(is_in).collect()));
        }
    }
    nodes
}

impl Node {
    /// As an item, if its tree starts at item `root`.
    pub fn packed(&self, root: u32) -> [u32; 4] {
        let children = if self.children & LEAF == 0 { root + self.children } else { self.children };
        [self.cut[0].to_bits(), self.cut[1].to_bits(), children, 0]
    }
}
