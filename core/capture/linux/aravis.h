#pragma once

#include <arv.h>

#include <memory>
#include <string>

#include "core/base/error.h"

// Aravis's C interface, made safe to use from C++.

namespace ghostboard {

struct Unref {
  template <typename Object>
  void operator()(Object* object) const {
    g_object_unref(object);
  }
};

template <typename Object>
using Owned = std::unique_ptr<Object, Unref>;

/// Receives a GError: pass Out() as the last argument of a call.
class AravisError {
 public:
  AravisError() = default;
  AravisError(const AravisError&) = delete;
  AravisError& operator=(const AravisError&) = delete;
  ~AravisError() { g_clear_error(&error_); }

  /// Forgets the last error.
  GError** Out() {
    g_clear_error(&error_);
    return &error_;
  }
  [[nodiscard]] bool Happened() const { return error_ != nullptr; }

  /// `failure` is a sentence without its full stop, to which Aravis's own words are added.
  void Check(const std::string& failure, const std::string& remedy) const {
    if (Happened()) throw InputError(failure + " (" + error_->message + ").", remedy);
  }

 private:
  GError* error_ = nullptr;
};

inline std::string TextOrEmpty(const char* text) { return text != nullptr ? text : ""; }

}  // namespace ghostboard
