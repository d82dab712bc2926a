uniform sampler2D image;
uniform float brightness;
uniform vec2 spread;  // Of the taps that an image which is shown smaller is averaged over.

in vec2 on_image;
out vec4 colour;

void main() {
#ifdef SHRUNK
  vec2 other = vec2(spread.x, -spread.y);
  vec3 value = 0.25 * (texture(image, on_image + spread).rgb + texture(image, on_image - spread).rgb +
                       texture(image, on_image + other).rgb + texture(image, on_image - other).rgb);
#else
  vec3 value = texture(image, on_image).rgb;
#endif
  colour = vec4(brightness * value, 1.0);
}
