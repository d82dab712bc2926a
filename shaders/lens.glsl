// Puts a point of the target, or of the camera's own frame, where the camera would image it.
// It mirrors Project() in core/geometry/camera.cpp.

uniform mat4 camera_from_model;
uniform mat3 clip_from_pixel;
uniform vec4 pinhole;  // fx, fy, cx, cy
uniform float skew;
uniform float distortion[8];
uniform float field[132];  // The correction field's 66 terms in x, then in y.
uniform vec2 image_size;
uniform bool fisheye;
uniform float limit_cosine;  // Of the angle from the axis at which the lens model folds.
uniform float far_mm;

vec2 Distort(vec3 point) {
  float k[8] = distortion;
  if (fisheye) {
    float radius = max(length(point.xy), 1e-6 * abs(point.z));
    float angle = atan(radius, point.z);
    float a2 = angle * angle;
    return point.xy / radius * angle * (1.0 + a2 * (k[0] + a2 * (k[1] + a2 * (k[2] + a2 * k[3]))));
  }
  vec2 p = point.xy / max(point.z, 1e-3 * length(point));
  float r2 = dot(p, p);
  float gain = (1.0 + r2 * (k[0] + r2 * (k[1] + r2 * k[4]))) /
               (1.0 + r2 * (k[5] + r2 * (k[6] + r2 * k[7])));
  return gain * p + k[2] * vec2(2.0 * p.x * p.y, r2 + 2.0 * p.y * p.y) +
         k[3] * vec2(r2 + 2.0 * p.x * p.x, 2.0 * p.x * p.y);
}

vec2 FieldShift(vec2 pixel) {
  vec2 at = clamp((pixel - (image_size - 1.0) / 2.0) / (0.51 * image_size), -1.0, 1.0);
  vec2 shift = vec2(0.0);
  vec2 down = vec2(at.y, 1.0);  // Two Chebyshev polynomials in a row, from T(-1) = T(1).
  for (int j = 0, term = 0; j <= 10; ++j) {
    vec2 across = vec2(at.x, 1.0);
    for (int i = 0; i + j <= 10; ++i, ++term) {
      shift += across.y * down.y * vec2(field[term], field[66 + term]);
      across = vec2(across.y, 2.0 * at.x * across.y - across.x);
    }
    down = vec2(down.y, 2.0 * at.y * down.y - down.x);
  }
  return shift;
}

// Sets the vertex's position, and returns the point in the camera's frame.
vec3 PlaceVertex(vec3 position) {
  vec3 point = (camera_from_model * vec4(position, 1.0)).xyz;
  float range = length(point);
  vec2 pixel = mat2(pinhole.x, 0.0, skew, pinhole.y) * Distort(point) + pinhole.zw;
  pixel += FieldShift(pixel);
  vec2 clip = (clip_from_pixel * vec3(pixel, 1.0)).xy;
  // With the range as w, values are interpolated in perspective across each small triangle.
  gl_Position = vec4(clip, range / far_mm, 1.0) * range;
  gl_ClipDistance[0] = point.z / range - limit_cosine;
  return point;
}
