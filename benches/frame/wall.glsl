// A displaced wall for a driver's tessellation stage, as a game would write it: the wall is cut into PATCHES × PATCHES
// quads, and an edge's level falls with its distance. One stage is chosen by #define.

layout(location = 0) uniform mat4 camera;
layout(location = 1) uniform vec3 eye;
// The segments in a unit of length, at a unit of distance.
layout(location = 2) uniform float density;
layout(binding = 0) uniform sampler2D heights;

#ifdef VERTEX
flat out vec2 cell;

void main() {
    cell = vec2(gl_VertexID % PATCHES, gl_VertexID / PATCHES);
}
#endif

#ifdef CONTROL
layout(vertices = 1) out;
flat in vec2 cell[];
patch out vec2 origin;

float level(float u, float v) {
    return clamp(density / PATCHES / distance(eye, vec3((cell[0] + vec2(u, v)) / PATCHES, 0.0)), 1.0, 64.0);
}

void main() {
    origin = cell[0];
    gl_TessLevelOuter = float[](level(0.0, 0.5), level(0.5, 0.0), level(1.0, 0.5), level(0.5, 1.0));
    gl_TessLevelInner[0] = gl_TessLevelInner[1] = level(0.5, 0.5);
}
#endif

#ifdef EVALUATE
layout(quads, equal_spacing, ccw) in;
patch in vec2 origin;
out vec3 position, normal;

void main() {
    vec2 uv = (origin + gl_TessCoord.xy) / PATCHES;
    position = vec3(uv, textureLod(heights, uv, 0.0).x);
    vec2 ahead = vec2(textureLodOffset(heights, uv, 0.0, ivec2(1, 0)).x, textureLodOffset(heights, uv, 0.0, ivec2(0, 1)).x);
    normal = normalize(vec3(512.0 * (position.z - ahead), 1.0));
    gl_Position = camera * vec4(position, 1.0);
}
#endif

#ifdef FRAGMENT
in vec3 normal;
out vec4 colour;

void main() {
    colour = vec4(0.5 + 0.5 * normal, 1.0);
}
#endif
