#include "render/gl_objects.h"

#include <glm/gtc/type_ptr.hpp>

#include <array>
#include <numeric>
#include <string>
#include <vector>

#include "core/base/error.h"

namespace ghostboard {
namespace {

void AttachStage(GLuint program, GLenum stage, std::initializer_list<const char*> sources) {
  std::vector<const char*> parts = {"#version 330 core\n"};
  parts.insert(parts.end(), sources);
  const GLuint shader = glCreateShader(stage);
  glShaderSource(shader, static_cast<GLsizei>(parts.size()), parts.data(), nullptr);
  glCompileShader(shader);
  std::array<char, 2048> log{};
  glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
  GLint compiled = 0;
  glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
  glAttachShader(program, shader);
  glDeleteShader(shader);
  if (compiled == 0)
    throw InputError(std::string("The graphics driver rejected a shader: ") + log.data(),
                     "Update the driver.");
}

}  // namespace

GlObject::GlObject(GlKind kind) : kind_(kind) {
  switch (kind_) {
    case GlKind::kBuffer:
      glGenBuffers(1, &id_);
      break;
    case GlKind::kVertexArray:
      glGenVertexArrays(1, &id_);
      break;
    case GlKind::kTexture:
      glGenTextures(1, &id_);
      break;
    case GlKind::kProgram:
      id_ = glCreateProgram();
      break;
  }
}

GlObject::~GlObject() {
  switch (kind_) {
    case GlKind::kBuffer:
      glDeleteBuffers(1, &id_);
      break;
    case GlKind::kVertexArray:
      glDeleteVertexArrays(1, &id_);
      break;
    case GlKind::kTexture:
      glDeleteTextures(1, &id_);
      break;
    case GlKind::kProgram:
      glDeleteProgram(id_);
      break;
  }
}

Program::Program(std::initializer_list<const char*> vertex,
                 std::initializer_list<const char*> fragment) {
  AttachStage(program_.Id(), GL_VERTEX_SHADER, vertex);
  AttachStage(program_.Id(), GL_FRAGMENT_SHADER, fragment);
  glLinkProgram(program_.Id());
  GLint linked = 0;
  glGetProgramiv(program_.Id(), GL_LINK_STATUS, &linked);
  if (linked != 0) return;
  std::array<char, 2048> log{};
  glGetProgramInfoLog(program_.Id(), log.size(), nullptr, log.data());
  throw InputError(std::string("The graphics driver could not link a shader: ") + log.data(),
                   "Update the driver.");
}

void Program::Set(const char* name, bool value) const {
  glUniform1i(Location(name), value ? 1 : 0);
}
void Program::Set(const char* name, float value) const { glUniform1f(Location(name), value); }
void Program::Set(const char* name, std::span<const float> values) const {
  glUniform1fv(Location(name), static_cast<GLsizei>(values.size()), values.data());
}
void Program::Set(const char* name, const glm::vec2& value) const {
  glUniform2fv(Location(name), 1, glm::value_ptr(value));
}
void Program::Set(const char* name, const glm::vec4& value) const {
  glUniform4fv(Location(name), 1, glm::value_ptr(value));
}
void Program::Set(const char* name, const glm::mat3& value) const {
  glUniformMatrix3fv(Location(name), 1, GL_FALSE, glm::value_ptr(value));
}
void Program::Set(const char* name, const glm::mat4& value) const {
  glUniformMatrix4fv(Location(name), 1, GL_FALSE, glm::value_ptr(value));
}

VertexArray::VertexArray(std::initializer_list<int> widths, Step step) {
  glBindVertexArray(array_.Id());
  glBindBuffer(GL_ARRAY_BUFFER, buffer_.Id());
  const auto stride =
      static_cast<GLsizei>(std::reduce(widths.begin(), widths.end()) * sizeof(float));
  GLuint location = 0;
  std::uintptr_t offset = 0;
  for (const int width : widths) {
    // OpenGL takes an offset into the buffer as a pointer.
    const auto* first = reinterpret_cast<const float*>(offset);  // NOLINT(*-no-int-to-ptr)
    glVertexAttribPointer(location, width, GL_FLOAT, GL_FALSE, stride, first);
    glVertexAttribDivisor(location, step == Step::kPerInstance ? 1 : 0);
    glEnableVertexAttribArray(location++);
    offset += width * sizeof(float);
  }
}

void VertexArray::UploadBytes(std::span<const std::byte> bytes) {
  glBindBuffer(GL_ARRAY_BUFFER, buffer_.Id());
  glBufferData(GL_ARRAY_BUFFER, std::ssize(bytes), bytes.data(), GL_DYNAMIC_DRAW);
}

void VertexArray::DrawTriangles() const {
  glBindVertexArray(array_.Id());
  glDrawArrays(GL_TRIANGLES, 0, count_);
}

void VertexArray::DrawQuads() const {
  glBindVertexArray(array_.Id());
  glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, count_);
}

void BindSmoothTexture(const GlObject& texture) {
  glActiveTexture(GL_TEXTURE0);
  glBindTexture(GL_TEXTURE_2D, texture.Id());
  for (const GLenum filter : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
    glTexParameteri(GL_TEXTURE_2D, filter, GL_LINEAR);
  for (const GLenum wrap : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
    glTexParameteri(GL_TEXTURE_2D, wrap, GL_CLAMP_TO_EDGE);
}

}  // namespace ghostboard
