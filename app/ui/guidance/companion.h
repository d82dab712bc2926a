#pragma once

#include "app/ui/widgets/layout.h"
#include "app/ui/widgets/ui.h"
#include "core/guide/pipeline.h"

namespace ghostboard {

/// What a demonstration or a lesson adds to the guidance screen. By itself it adds nothing.
class Companion {
 public:
  virtual ~Companion() = default;

  /// Begins the window's title.
  [[nodiscard]] virtual std::string Name() const { return "Guidance"; }

  /// Called in each frame before the screen takes any key. Returns false to leave the screen.
  virtual bool Follow(Ui& /*ui*/, const Layout& /*layout*/, const Snapshot& /*snapshot*/) {
    return true;
  }

  /// A line at the foot of the feeds.
  [[nodiscard]] virtual std::string Caption(const Snapshot& /*snapshot*/) const { return {}; }
  /// A paragraph for the list of keys.
  [[nodiscard]] virtual std::string Help() const { return {}; }
  /// A sentence for the result, where the truth is known.
  [[nodiscard]] virtual std::string ScoreOf(const Calibration& /*calibration*/) const { return {}; }

  // Each of these returns whether it has drawn something in place of the usual.
  virtual bool DrawChart(const Ui& /*ui*/, const Layout& /*layout*/, const Snapshot& /*snapshot*/) {
    return false;
  }
  virtual bool DrawButtons(Ui& /*ui*/) { return false; }

  /// Called after each frame, where it may show screens of its own.
  virtual void AfterFrame() {}
  /// Called as the check on the specimen begins and ends.
  virtual void OnChecking(bool /*checking*/) {}

  /// Then nothing that a visitor leaves open or paused may stay so.
  [[nodiscard]] virtual bool IsUnattended() const { return false; }
  [[nodiscard]] virtual bool ShowsResult() const { return true; }
  /// Whether a drag in the left feed marks the specimen. Else the mouse is the companion's.
  [[nodiscard]] virtual bool OffersRegion() const { return true; }
  /// Whether the pairs are such that their shape error means anything.
  [[nodiscard]] virtual bool ShowsError() const { return true; }
};

}  // namespace ghostboard
