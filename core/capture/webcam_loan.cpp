#include "core/capture/webcam_loan.h"

#include <fmt/core.h>

#include <ranges>

#include "core/capture/live_stream.h"

namespace ghostboard {

void WebcamLoan::Take(WebcamDriver& driver) {
  const std::lock_guard lock(mutex_);
  const bool is_first = !id_;
  RequireSameCamera(Name(), id_, driver.Id());
  for (const Change& change : changes_) driver.Set(change.control, change.ours);
  if (is_first) format_ = driver.Format();
}

bool WebcamLoan::Set(WebcamDriver& driver, WebcamControl control, double value) {
  const std::lock_guard lock(mutex_);
  const std::optional<double> found = driver.Get(control);
  if (!found || !driver.Set(control, value)) return false;
  const auto known = std::ranges::find(changes_, control, &Change::control);
  if (known == changes_.end())
    changes_.push_back({control, *found, driver.Describe(control, *found), value});
  else
    known->ours = value;
  return true;
}

bool WebcamLoan::RestoreFormat(WebcamDriver& driver) const {
  try {
    if (driver.Format() != format_) driver.SetFormat(*format_);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

WebcamLoan::~WebcamLoan() {
  if (!id_) return;
  std::unique_ptr<WebcamDriver> driver;
  try {
    driver = OpenWebcamDriver(address_);
    if (driver->Id() != id_) driver.reset();
  } catch (const InputError&) {
    driver.reset();
  }
  std::vector<std::string> left;
  // Backwards, because a time or a focus can be set only until its automatic mode is on again.
  for (const Change& change : std::views::reverse(changes_)) {
    if (!driver || !driver->Set(change.control, change.found))
      left.push_back(change.found_in_words);
  }
  // The driver keeps the format, so it has gone with a camera that was unplugged.
  if (driver && format_ && !RestoreFormat(*driver)) {
    left.push_back(fmt::format("{} at {}x{}", FourCcName(format_->coding), format_->size.width,
                               format_->size.height));
  }
  ReportLeftChanged(settings_, Name(), left);
}

}  // namespace ghostboard
