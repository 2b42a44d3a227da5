// The plain water frame for a driver's tessellation stage. One stage is chosen by #define.
//   Textbook: every patch is drawn, and a vertex sums all 16 control points.
//   TUNED:    patches outside the view are dropped, and a vertex sums only the 9 that have weight.

layout(std430, binding = 0) buffer Next { vec4 points[]; };

const vec3 EYE = vec3(0.0, 1.5, 4.5);

vec4 to_clip(vec3 position) {
    const vec3 forward = -normalize(EYE);
    const float focal = sqrt(3.0);
    vec3 offset = position - EYE;
    float depth = dot(offset, forward);
    return vec4(offset.x * focal * 720.0 / 1280.0, dot(offset, vec3(0.0, -forward.z, forward.y)) * focal, depth - 0.04, depth);
}

#ifdef WAVE
layout(local_size_x = 8, local_size_y = 8) in;
layout(std430, binding = 1) readonly buffer Now { vec4 now[]; };
layout(std430, binding = 2) readonly buffer Before { vec4 before[]; };

float height(ivec2 at) {
    at = clamp(at, 0, GRID - 1);
    return now[at.y * GRID + at.x].y;
}

void main() {
    ivec2 at = ivec2(gl_GlobalInvocationID);
    if (at.x < GRID && at.y < GRID) {
        float around = height(at + ivec2(1, 0)) + height(at - ivec2(1, 0)) + height(at + ivec2(0, 1)) + height(at - ivec2(0, 1));
        points[at.y * GRID + at.x].y = 0.99 * (1.2 * height(at) - before[at.y * GRID + at.x].y + 0.2 * around);
    }
}
#endif

#ifdef VERTEX
flat out int window;

void main() {
    window = gl_VertexID + 3 * (gl_VertexID / (GRID - 3));
}
#endif

#ifdef CONTROL
layout(vertices = 1) out;
flat in int window[];
patch out int origin;

vec4 levels(vec4 distances) {
    vec4 level = clamp(64.0 / FACTOR / distances, 1.0, 64.0);
    return POW2 == 1 ? exp2(ceil(log2(level))) : level;
}

void main() {
    origin = window[0];
    int cell = window[0] + GRID + 1;
    vec3 p00 = points[cell].xyz, p10 = points[cell + 1].xyz, p01 = points[cell + GRID].xyz, p11 = points[cell + GRID + 1].xyz;
    vec4 distances = 0.5 * vec4(length(p00 + p01 - 2.0 * EYE), length(p00 + p10 - 2.0 * EYE), length(p10 + p11 - 2.0 * EYE), length(p01 + p11 - 2.0 * EYE));
    vec4 edge = levels(distances);
#if TUNED
    // A margin in clip space that is about one patch wide.
    vec4 centre = to_clip(0.25 * (p00 + p10 + p01 + p11));
    edge *= float(all(lessThan(abs(centre.xy), centre.w + vec2(0.22, 0.3))));
#endif
    for (int side = 0; side < 4; side++) {
        gl_TessLevelOuter[side] = edge[side];
    }
    gl_TessLevelInner[0] = gl_TessLevelInner[1] = levels(vec4(dot(distances, vec4(0.25)))).x;
}
#endif

#ifdef EVALUATE
#if POW2
layout(quads, equal_spacing, ccw) in;
#else
layout(quads, fractional_odd_spacing, ccw) in;
#endif
patch in int origin;
out vec3 normal, to_eye;

// The basis function and its slope, at a signed distance from its point.
vec2 basis(float x) {
    float left = max(1.5 - abs(x), 0.0);
    return abs(x) < 0.5 ? vec2(0.75 - x * x, -2.0 * x) : vec2(0.5 * left * left, -sign(x) * left);
}

void main() {
    vec3 position = vec3(0.0), du = vec3(0.0), dv = vec3(0.0);
#if TUNED
    vec2 skip = step(0.5, gl_TessCoord.xy), s = gl_TessCoord.xy + 0.5 - skip, r = 1.0 - s;
    vec2 value[3] = {0.5 * r * r, 0.5 + r * s, 0.5 * s * s}, slope[3] = {-r, r - s, s};
    int first = origin + int(dot(skip, vec2(1.0, GRID)));
    for (int j = 0; j < 3; j++) {
        mat3 row = mat3(points[first + j * GRID].xyz, points[first + j * GRID + 1].xyz, points[first + j * GRID + 2].xyz);
        vec3 blended = row * vec3(value[0].x, value[1].x, value[2].x);
        position += value[j].y * blended;
        dv += slope[j].y * blended;
        du += value[j].y * (row * vec3(slope[0].x, slope[1].x, slope[2].x));
    }
#else
    for (int k = 0; k < 16; k++) {
        vec2 u = basis(1.0 + gl_TessCoord.x - k % 4), v = basis(1.0 + gl_TessCoord.y - k / 4);
        vec3 point = points[origin + k / 4 * GRID + k % 4].xyz;
        position += u.x * v.x * point;
        du += u.y * v.x * point;
        dv += u.x * v.y * point;
    }
#endif
    normal = normalize(cross(du, dv));
    to_eye = EYE - position;
    gl_Position = to_clip(position);
}
#endif

#ifdef FRAGMENT
in vec3 normal, to_eye;
out vec4 colour;

void main() {
    float glint = clamp(dot(reflect(vec3(0.0, -1.0, 0.0), normal), normalize(to_eye)), 0.0, 1.0);
    colour = vec4((0.3 + 0.7 * normal.y * normal.y + 0.5 * glint) * vec3(0.529, 0.808, 0.922), 1.0);
}
#endif
