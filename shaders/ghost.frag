uniform vec4 near_colour;
uniform vec4 far_colour;

in float nearness;
out vec4 colour;

void main() { colour = mix(far_colour, near_colour, clamp(0.5 + nearness, 0.0, 1.0)); }
