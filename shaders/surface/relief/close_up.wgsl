// The relief of a region no wider than one cell, from the nine samples around it. The map is smooth
// within a cell, so only a region that lies across a fold needs many triangles.

// use surface/map.wgsl: map_height, map_row
// use surface/split/piece.wgsl: largest_of

struct CloseUp {
    // As in a Block.
    range: vec2f,
    // A triangle that is w cells wide strays by at most fold w + twist w².
    fold: f32,
    twist: f32,
}

// `low` and `extent` are in samples.
fn close_up(low: vec2f, extent: vec2f) -> CloseUp {
    let middle = low + 0.5 * extent;
    let nearest = round(middle);
    let above = map_row(nearest - vec2f(0.0, 1.0));
    let here = map_row(nearest);
    let below = map_row(nearest + vec2f(0.0, 1.0));
    // Which of the four cells it touches: left, right, upper and lower.
    let touches = vec4f(vec4(nearest > low, low + extent > nearest).xzyw);
    let cells = touches.xyxy * touches.zzww;

    let rightward = mat3x2f(above.yz - above.xy, here.yz - here.xy, below.yz - below.xy);
    let twists = abs(vec4f(rightward[1] - rightward[0], rightward[2] - rightward[1])) * cells;
    let twist = largest_of(max(twists.xy, twists.zw));
    let slopes = vec4f(rightward[1], here.y - above.y, below.y - here.y);
    // A twist changes the slopes, and the folds with them, away from the middle row and column.
    let drift = twist * (abs(middle - nearest) + 0.5 * extent).yx;
    let folds = (abs(slopes.yw - slopes.xz) + 2.0 * drift) * touches.xz * touches.yw;
    let steepest = max(abs(slopes.xz) * touches.xz, abs(slopes.yw) * touches.yw) + drift;
    let range = vec2f(-1.0, 1.0) * map_height(middle) + 0.5 * dot(steepest, extent);
    return CloseUp(range, 0.25 * (folds.x + folds.y), 0.25 * twist);
}
