uniform bool mirrored;

out vec2 on_image;

// One triangle that covers the viewport.
void main() {
  vec2 corner = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1);
  gl_Position = vec4(2.0 * corner - 1.0, 0.0, 1.0);
  on_image = vec2(mirrored ? 1.0 - corner.x : corner.x, 1.0 - corner.y);
}
