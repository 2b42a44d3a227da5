// A box along the axes.

struct Box {
    low: vec3f,
    high: vec3f,
}

fn box_of_row(row: mat4x3f) -> Box {
    return Box(min(min(row[0], row[1]), min(row[2], row[3])), max(max(row[0], row[1]), max(row[2], row[3])));
}
