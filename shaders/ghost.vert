// Follows lens.glsl.

layout(location = 0) in vec3 position;

uniform vec4 bounds_mm;  // The pattern's first corner, and its size.

out vec2 on_pattern;

void main() {
  PlaceVertex(position);
  on_pattern = (position.xy - bounds_mm.xy) / bounds_mm.zw;
}
