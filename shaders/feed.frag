uniform sampler2D image;
uniform float brightness;

in vec2 on_image;
out vec4 colour;

void main() { colour = vec4(brightness * texture(image, on_image).rgb, 1.0); }
