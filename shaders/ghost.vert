// Follows lens.glsl.

layout(location = 0) in vec3 position;

uniform vec4 nearness_plane;  // Its product with (position, 1).

out float nearness;

void main() {
  PlaceVertex(position);
  nearness = dot(nearness_plane, vec4(position, 1.0));
}
