in vec2 from_middle;
flat in vec2 half_size;  // Half the length, and the radius.
flat in vec4 paint;
out vec4 colour;

void main() {
  float from_axis = length(vec2(max(abs(from_middle.x) - half_size.x, 0.0), from_middle.y));
  colour = vec4(paint.rgb, paint.a * clamp(half_size.y + 0.5 - from_axis, 0.0, 1.0));
}
