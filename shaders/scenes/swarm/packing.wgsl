// The G-buffer: two words a texel.
//   x: the normal, folded onto a square (11 + 11 bits), roughness (6) and wireframe ink (4)
//   y: the square root of depth (16 bits; 0 is nothing there) and albedo (5 + 6 + 5)

const DEEPEST = 400.0;

struct Texel {
    normal: vec3f,
    roughness: f32,
    albedo: vec3f,
    ink: f32,
    // Along the camera's forward axis.
    depth: f32,
}

// The octahedral map: the lower half of the sphere is folded out into the square's corners.
fn fold(point: vec2f) -> vec2f {
    return (1.0 - abs(point.yx)) * select(vec2f(-1.0), vec2f(1.0), point >= vec2f(0.0));
}

fn pack_texel(texel: Texel) -> vec2u {
    let n = texel.normal / dot(abs(texel.normal), vec3f(1.0));
    let square = select(n.xy, fold(n.xy), n.z < 0.0) * 0.5 + 0.5;
    let a = vec4u(round(saturate(vec4f(square, texel.roughness, texel.ink)) * vec4f(2047.0, 2047.0, 63.0, 15.0)));
    let b = vec4u(round(saturate(vec4f(sqrt(texel.depth / DEEPEST), texel.albedo)) * vec4f(65535.0, 31.0, 63.0, 31.0)));
    return vec2u(dot(a << vec4u(0u, 11u, 22u, 28u), vec4u(1u)), dot(b << vec4u(0u, 16u, 21u, 27u), vec4u(1u)));
}

fn unpack_depth(words: vec2u) -> f32 {
    let root = f32(words.y & 65535u) / 65535.0;
    return root * root * DEEPEST;
}

fn unpack_texel(words: vec2u) -> Texel {
    let a = vec4f((words.xxxx >> vec4u(0u, 11u, 22u, 28u)) & vec4u(2047u, 2047u, 63u, 15u))
        / vec4f(2047.0, 2047.0, 63.0, 15.0);
    let albedo = vec3f((words.yyy >> vec3u(16u, 21u, 27u)) & vec3u(31u, 63u, 31u)) / vec3f(31.0, 63.0, 31.0);
    let square = 2.0 * a.xy - 1.0;
    let z = 1.0 - abs(square.x) - abs(square.y);
    return Texel(normalize(vec3f(select(square, fold(square), z < 0.0), z)), a.z, albedo, a.w, unpack_depth(words));
}
