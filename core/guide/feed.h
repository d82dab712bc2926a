#pragma once

namespace ghostboard {

class Pipeline;

/// Tells a pipeline, from threads of its own, where the target is.
class Feed {
 public:
  virtual ~Feed() = default;

  virtual void Start(Pipeline& pipeline) = 0;
  /// Waits until it tells the pipeline no more.
  virtual void Stop() = 0;

  /// A feed that is not live waits for the solver, and can be paused.
  [[nodiscard]] virtual bool IsLive() const { return true; }
  virtual void SetPaused(bool /*paused*/) {}
};

}  // namespace ghostboard
