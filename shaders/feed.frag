uniform sampler2D image;
uniform float brightness;
uniform float stripe_px;  // Of the stripes on clipped parts, or 0 for none.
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
  if (stripe_px > 0.0 && max(value.r, max(value.g, value.b)) > 0.985) {
    bool dark = fract((gl_FragCoord.x + gl_FragCoord.y) / stripe_px) < 0.5;
    value = dark ? vec3(0.25, 0.0, 0.3) : vec3(1.0, 0.45, 0.9);
  }
  colour = vec4(brightness * value, 1.0);
}
