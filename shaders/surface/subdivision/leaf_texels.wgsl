// Where a leaf is kept. First come its control points, measured from its origin. A row of four takes three
// texels: their x, their y and their z. The origin comes last.

const LEAVES_A_ROW = 128u;

fn row_texel(leaf: u32, row: u32) -> vec2u {
    return vec2u(13u * (leaf % LEAVES_A_ROW) + 3u * row, leaf / LEAVES_A_ROW);
}

fn origin_texel(leaf: u32) -> vec2u {
    return row_texel(leaf, 4u);
}
