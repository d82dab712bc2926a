uniform mat3 texture_from_clip;

out vec2 on_image;

// One triangle that covers the viewport.
void main() {
  vec2 corner = 4.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1) - 1.0;
  gl_Position = vec4(corner, 0.0, 1.0);
  on_image = (texture_from_clip * vec3(corner, 1.0)).xy;
}
