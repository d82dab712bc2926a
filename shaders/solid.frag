uniform vec4 tint;

in vec3 sight;
in vec3 surface_normal;
out vec4 colour;

void main() {
  // Lit from above the camera, and dark at the silhouette so that it stands out on any image.
  vec3 normal = normalize(surface_normal);
  vec3 to_eye = -normalize(sight);
  float facing = abs(dot(normal, to_eye));
  float lit = max(dot(normal, normalize(to_eye + vec3(-0.3, -0.7, 0.0))), 0.0);
  colour = vec4(tint.rgb * (0.62 + 0.38 * lit) * mix(0.35, 1.0, smoothstep(0.1, 0.5, facing)), tint.a);
}
