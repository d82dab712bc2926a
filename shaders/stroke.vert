// One instance for each straight piece of a line, drawn as a strip of four vertices.

layout(location = 0) in vec4 ends;  // Both, in image pixels.
layout(location = 1) in vec4 stroke_colour;
layout(location = 2) in float width;  // In screen pixels.

uniform mat3 clip_from_pixel;
uniform vec2 viewport_px;
uniform float halo_px;  // If above 0, a dark surround of this width is drawn instead of the line.

out vec2 from_middle;
flat out vec2 half_size;
flat out vec4 paint;

vec2 OnScreen(vec2 pixel) { return (clip_from_pixel * vec3(pixel, 1.0)).xy * viewport_px / 2.0; }

void main() {
  vec2 a = OnScreen(ends.xy);
  vec2 b = OnScreen(ends.zw);
  vec2 along = a == b ? vec2(1.0, 0.0) : normalize(b - a);
  half_size = vec2(distance(a, b) / 2.0, width / 2.0 + halo_px);
  vec2 corner = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1) - 1.0;
  from_middle = corner * (vec2(half_size.x, 0.0) + half_size.y + 1.0);
  vec2 point = (a + b) / 2.0 + from_middle.x * along + from_middle.y * vec2(-along.y, along.x);
  gl_Position = vec4(2.0 * point / viewport_px, 0.0, 1.0);
  paint = halo_px > 0.0 ? vec4(0.03, 0.04, 0.06, stroke_colour.a) : stroke_colour;
}
