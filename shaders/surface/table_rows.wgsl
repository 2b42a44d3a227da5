// A table's items are folded into rows, since every device's textures can be this wide.
const ITEMS_A_ROW = 2048u;

fn texel_of(item: u32) -> vec2u {
    return vec2u(item % ITEMS_A_ROW, item / ITEMS_A_ROW);
}
