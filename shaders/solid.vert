// Follows lens.glsl.

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;

out vec3 sight;
out vec3 surface_normal;

void main() {
  sight = PlaceVertex(position);
  surface_normal = mat3(camera_from_model) * normal;
}
