// What a scene writes to leave parts of a surface out. Its file takes this one's place, and may discard.

fn cut_holes(coordinates: vec2f) {}
