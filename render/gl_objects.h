#pragma once

#include <epoxy/gl.h>

#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>

#include <initializer_list>
#include <span>
#include <utility>

// OpenGL's objects as values. All of them need a current context, from construction to destruction.

namespace ghostboard {

enum class GlKind { kBuffer, kVertexArray, kTexture, kProgram };

class GlObject {
 public:
  explicit GlObject(GlKind kind);
  GlObject(GlObject&& other) noexcept : kind_(other.kind_), id_(std::exchange(other.id_, 0)) {}
  GlObject& operator=(GlObject&&) = delete;
  ~GlObject();

  [[nodiscard]] GLuint Id() const { return id_; }

 private:
  GlKind kind_;
  GLuint id_ = 0;
};

class Program {
 public:
  /// Each stage is its sources one after another, as GLSL 3.30. Throws InputError if the driver
  /// rejects them.
  Program(std::initializer_list<const char*> vertex, std::initializer_list<const char*> fragment);

  /// Must come before Set.
  void Use() const { glUseProgram(program_.Id()); }

  void Set(const char* name, bool value) const;
  void Set(const char* name, float value) const;
  void Set(const char* name, std::span<const float> values) const;
  void Set(const char* name, const glm::vec2& value) const;
  void Set(const char* name, const glm::vec4& value) const;
  void Set(const char* name, const glm::mat3& value) const;
  void Set(const char* name, const glm::mat4& value) const;

 private:
  [[nodiscard]] GLint Location(const char* name) const {
    return glGetUniformLocation(program_.Id(), name);
  }

  GlObject program_{GlKind::kProgram};
};

/// Records of floats for a vertex shader.
class VertexArray {
 public:
  enum class Step { kPerVertex, kPerInstance };

  /// `widths` are the numbers of floats in the attributes at locations 0, 1 and so on.
  VertexArray(std::initializer_list<int> widths, Step step);

  template <typename Record>
  void Upload(std::span<const Record> records) {
    UploadBytes(std::as_bytes(records));
    count_ = static_cast<GLsizei>(records.size());
  }

  void DrawTriangles() const;
  /// A strip of four vertices for each record.
  void DrawQuads() const;

 private:
  void UploadBytes(std::span<const std::byte> bytes);

  GlObject array_{GlKind::kVertexArray};
  GlObject buffer_{GlKind::kBuffer};
  GLsizei count_ = 0;
};

/// Binds a texture to unit 0, with linear filtering and clamped edges.
void BindSmoothTexture(const GlObject& texture);

}  // namespace ghostboard
