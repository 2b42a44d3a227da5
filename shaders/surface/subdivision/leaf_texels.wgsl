// Where a leaf's control points are kept. A row of four takes three texels: their x, their y and their z.

const LEAVES_A_ROW = 128u;

fn row_texel(leaf: u32, row: u32) -> vec2u {
    return vec2u(12u * (leaf % LEAVES_A_ROW) + 3u * row, leaf / LEAVES_A_ROW);
}
