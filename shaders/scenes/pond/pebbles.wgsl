// Paints the bed once: pebbles in drifts, on sand. Values are square roots, for the dark tones.

// use maths/ease.wgsl: ease
// use render/noise.wgsl: noise, random_at
// use render/screen.wgsl: ScreenPoint

@fragment
fn paint_bed(in: ScreenPoint) -> @location(0) vec4f {
    let grain = noise(in.place * 420.0).x;
    var colour = vec3f(0.50, 0.41, 0.26)
        * (0.8 + 0.25 * grain + 0.12 * sin(130.0 * in.place.x + 14.0 * noise(in.place * 9.0).x));
    var shade = 1.0;
    // Two layers of stones, small and then large; each cell of a lattice may hold one.
    for (var k = 0; k < 18; k++) {
        let cells = select(64.0, 27.0, k >= 9);
        let cell = floor(in.place * cells) + vec2f(f32(k % 3), f32(k / 3 % 3)) - 1.0;
        let chance = vec4f(random_at(cell), random_at(cell + 100.0), random_at(cell + 200.0), random_at(cell + 300.0));
        let turn = vec2f(cos(9.0 * chance.x), sin(9.0 * chance.x));
        let from_centre = in.place * cells - cell - chance.xy;
        let offset = mat2x2f(turn, vec2f(-turn.y, turn.x)) * from_centre * vec2f(1.0, 1.35) / (0.3 + 0.28 * chance.z);
        let drift = noise(cell / cells * 4.5 + 2.0).x;
        let radius = select(9.0, length(offset), chance.w < select(2.4, 1.5, k >= 9) * (drift - 0.28));

        let stone = mix(vec3f(0.16, 0.17, 0.17), vec3f(0.62, 0.56, 0.48), fract(17.0 * chance.z))
            * mix(vec3f(1.0), vec3f(1.1, 0.75, 0.5), step(0.7, fract(23.0 * chance.y)));
        let cover = ease(1.0, 0.9, radius);
        shade = mix(
            shade * (0.5 + 0.5 * smoothstep(0.9, 1.35, radius)),
            1.1 - 0.45 * radius * radius - 0.5 * from_centre.x,
            cover,
        );
        colour = mix(colour, stone * (0.9 + 0.2 * grain), cover);
    }
    return vec4f(sqrt(max(colour * shade, vec3f(0.0))), 1.0);
}
