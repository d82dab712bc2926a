uniform sampler2D ink_distance;  // Negative on the ink.
uniform vec4 ink_colour;
uniform vec4 paper_colour;

in vec2 on_pattern;
out vec4 colour;

void main() {
  // A distance stays sharp however much it is magnified, and gives the edge's coverage.
  float distance = texture(ink_distance, on_pattern).r;
  float per_pixel = max(length(vec2(dFdx(distance), dFdy(distance))), 1e-9);
  colour = mix(ink_colour, paper_colour, clamp(0.5 + distance / per_pixel, 0.0, 1.0));
}
