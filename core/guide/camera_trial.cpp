#include "core/guide/camera_trial.h"

#include <fmt/core.h>
#include <opencv2/core.hpp>

#include <numeric>

#include "core/base/clock.h"
#include "core/base/text.h"
#include "core/capture/camera_choice.h"
#include "core/detect/pixels/grey_image.h"
#include "core/detect/pixels/image_meters.h"

namespace ghostboard {
namespace {

std::string RowName(int side, int count) {
  return count == 2 ? Capitalised(std::string(SideName(side))) : CameraTitle(side, count);
}

/// What one camera gave.
struct CameraTally {
  CameraState first;
  CameraState last;
  std::vector<double> noises;  ///< As shares of the full scale.
  double clipped = 0;
  std::string fault;
  cv::Mat before;
};

/// The standard deviation of one frame's noise, from the change between two. The largest tenth of
/// the changes is left out, for whatever moved.
double TemporalNoise(const cv::Mat& before, const cv::Mat& after) {
  constexpr double kSamples = 20'000;
  // The RMS of a normal variable that is cut off there.
  constexpr double kTrimmedRms = 0.789;
  const int stride = 1 + static_cast<int>(std::sqrt(static_cast<double>(after.total()) / kSamples));
  std::vector<double> squares;
  double brightest = 0;
  for (int row = 0; row < after.rows; row += stride) {
    for (int column = 0; column < after.cols; column += stride) {
      brightest = std::max<double>(brightest, GreyAt(after, column, row));
      squares.push_back(Square(GreyAt(after, column, row) - GreyAt(before, column, row)));
    }
  }
  const int kept = Count(squares) * 9 / 10;
  std::nth_element(squares.begin(), squares.begin() + kept, squares.end());
  // var(after - before) = 2 sigma².
  return std::sqrt(std::accumulate(squares.begin(), squares.begin() + kept, 0.0) /
                   std::max(kept, 1) / 2) /
         kTrimmedRms / FullScale(after.depth(), brightest);
}

/// The values above which a measurement gets each mark.
struct MarkLimits {
  double doubtful = 0;
  double bad = 0;
};
constexpr MarkLimits kDroppedLimits{.doubtful = 0.02, .bad = 0.2};  // Of the frames.
constexpr MarkLimits kNoiseLimits{.doubtful = 0.012, .bad = 0.03};  // Of the full scale.
constexpr MarkLimits kClippedLimits{.doubtful = 0.01, .bad = 0.3};  // Of the pixels.
constexpr MarkLimits kLagLimitsMs{.doubtful = 2, .bad = 60};        // Without a trigger line.

Mark MarkOf(double value, const MarkLimits& limits) {
  return value > limits.bad ? Mark::kBad : value > limits.doubtful ? Mark::kDoubtful : Mark::kGood;
}

void AddRows(const CameraTally& tally, const std::string& name, int pairs, double seconds,
             std::vector<TrialRow>& rows) {
  const auto add = [&](const char* what, std::string measured, Mark mark,
                       const std::string& remedy) {
    rows.push_back({fmt::format("{} {}", name, what), std::move(measured), mark,
                    mark == Mark::kGood ? "" : remedy});
  };
  // A recording keeps no count.
  const auto frames = static_cast<double>(
      tally.last.delivered > 0 ? tally.last.delivered - tally.first.delivered : pairs);
  if (frames == 0 || tally.noises.empty())
    return add("rate", "no frames", Mark::kBad,
               tally.fault.empty() ? "Check the other cameras, and the cables." : tally.fault);
  constexpr double kUselessHz = 4;
  add("rate", fmt::format("{:.1f} frames a second", frames / seconds),
      MarkOf(-frames / seconds, {.doubtful = -kLeastGoodRateHz * 2 / 3, .bad = -kUselessHz}),
      tally.last.trigger.mode == TriggerMode::kHardware
          ? "Send trigger pulses more often."
          : "Shorten the exposure, add light, or choose a smaller size.");
  const auto dropped = static_cast<double>(tally.last.dropped - tally.first.dropped);
  const Mark dropped_mark = MarkOf(dropped / (frames + dropped), kDroppedLimits);
  add("dropped frames", fmt::format("{} of {}", dropped, frames + dropped),
      dropped_mark == Mark::kGood && !tally.fault.empty() ? Mark::kDoubtful : dropped_mark,
      !tally.fault.empty() ? tally.fault
                           : "Ask for a lower rate, close other programs, or give each camera its "
                             "own USB controller or network port.");
  const double noise = Median(tally.noises);
  add("noise", fmt::format("{:.2f} % of full scale", 100 * noise), MarkOf(noise, kNoiseLimits),
      "Keep the scene still for this test. Then add light and lower the gain.");
  add("overexposure", fmt::format("{:.1f} % of the pixels", 100 * tally.clipped),
      MarkOf(tally.clipped, kClippedLimits), "Shorten the exposure, or dim the light.");
  if (tally.last.gave_up_trigger)
    add("trigger", "no pulses came", Mark::kBad,
        "Check the wire and what drives it. To do without, choose 'free'.");
  const std::vector<Automatic>& automatic = tally.last.automatic;
  add("automatic modes", automatic.empty() ? "none" : AutomaticNames(automatic),
      automatic.empty() ? Mark::kGood : Mark::kDoubtful,
      std::ranges::count(automatic, Automatic::kFocus) > 0
          ? "Guidance locks them for its run. To measure, fix the focus at the same value."
          : "Guidance locks them for its run. Turn them off when you measure.");
}

bool IsOnALine(const PerCamera<CameraState>& states) {
  return std::ranges::any_of(states, [](const CameraState& state) {
    return state.trigger.mode == TriggerMode::kHardware;
  });
}

TrialRow LagRow(const std::vector<double>& lags_ms, double period_ms, bool on_a_line) {
  if (lags_ms.empty()) return {"Lag", "no pairs", Mark::kBad, "All cameras have to give frames."};
  const double lag_ms = Median(lags_ms);
  const MarkLimits line_limits_ms{.doubtful = 0.3 * period_ms, .bad = period_ms};
  TrialRow row{"Lag",
               fmt::format("{:.1f} ms between {}", lag_ms,
                           on_a_line ? "arrivals, on a trigger line" : "timestamps"),
               MarkOf(lag_ms, on_a_line ? line_limits_ms : kLagLimitsMs)};
  if (row.mark != Mark::kGood) {
    row.remedy = on_a_line
                     ? "Frames may be paired with their neighbours. Check the line's polarity, and "
                       "lower the rate."
                     : "Each pose will need a short hold. A moving specimen needs a trigger line.";
  }
  return row;
}

std::string CameraLine(const std::string& name, ImageSize size, const CameraState& state) {
  std::string line = fmt::format("{}: {}{}x{}", name, state.id.empty() ? "" : state.id + ", ",
                                 size.width, size.height);
  if (!state.format.empty()) line += " " + state.format;
  if (state.rate_hz) line += fmt::format(" at {:.3g} Hz", *state.rate_hz);
  line += ", trigger " + TriggerName(state.trigger);
  if (!state.sensor.empty()) line += ", " + state.sensor;
  return line + (state.note.empty() ? "" : ". " + state.note);
}

CameraTrial RunTrial(FrameSource& source, double seconds,
                     const std::function<bool()>& is_cancelled) {
  // A camera whose trigger never comes is restarted within this.
  constexpr double kLongestStartS = 6;
  const double begun_s = SteadySeconds();
  std::optional<FramePair> frames = source.Next({});
  while (frames && !frames->IsWhole() && SteadySeconds() - begun_s < kLongestStartS &&
         !is_cancelled())
    frames = source.Next({});
  const auto now_s = [&] { return source.IsLive() || !frames ? SteadySeconds() : frames->time_s; };
  const double start_s = now_s();
  const int count = source.CameraCount();
  PerCamera<CameraTally> tallies;
  for (const int side : Sides(count)) tallies[side].first = source.States()[side];
  const bool on_a_line = IsOnALine(source.States());
  std::vector<double> lags_ms;
  double run_s = 0;
  while (run_s < seconds && !is_cancelled() && (frames = source.Next({}))) {
    run_s = now_s() - start_s;
    if (frames->IsWhole())
      lags_ms.push_back(
          1000 * (on_a_line ? frames->arrival_gap_s : Spread(frames->delays_s, AllCameras(count))));
    for (const int side : Sides(count)) {
      CameraTally& tally = tallies[side];
      if (!frames->faults[side].empty()) tally.fault = frames->faults[side];
      // A few samples will do, and more would slow the cameras down.
      constexpr double kSamplesPerS = 2;
      if (frames->images[side].empty() || Count(tally.noises) > kSamplesPerS * run_s) continue;
      const cv::Mat grey = ToGrey(MosaicToGrey(frames->images[side], frames->mosaics[side]));
      if (const cv::Mat before =
              std::exchange(tally.before, tally.before.empty() ? grey : cv::Mat());
          !before.empty()) {
        tally.noises.push_back(TemporalNoise(before, grey));
        tally.clipped = ClippedShare(grey);
      }
    }
  }
  CameraTrial trial;
  for (const int side : Sides(count)) {
    tallies[side].last = source.States()[side];
    trial.cameras.push_back(
        CameraLine(RowName(side, count), source.Sizes()[side], tallies[side].last));
    AddRows(tallies[side], RowName(side, count), Count(lags_ms), std::max(run_s, 1e-3), trial.rows);
  }
  if (count > 1)
    trial.rows.push_back(LagRow(lags_ms, 1000 * run_s / std::max(Count(lags_ms), 1), on_a_line));
  return trial;
}

}  // namespace

const char* MarkName(Mark mark) {
  return mark == Mark::kGood ? "good" : mark == Mark::kDoubtful ? "doubtful" : "bad";
}

bool CameraTrial::HasFailed() const {
  return std::ranges::count(rows, Mark::kBad, &TrialRow::mark) > 0;
}

std::string CameraTrial::Text() const {
  std::string text = "Ghostboard " GHOSTBOARD_VERSION "\n";
  for (const std::string& camera : cameras) text += camera + "\n";
  TextRows table;
  for (const TrialRow& row : rows)
    table.push_back({row.what, row.measured, MarkName(row.mark), row.remedy});
  return text + "\n" + InColumns(table, Align::kLeft);
}

CameraTrial TryCameras(const SourceOptions& sources, double seconds,
                       const std::function<bool()>& is_cancelled) {
  try {
    const std::unique_ptr<FrameSource> source = OpenSource(sources);
    CameraTrial trial = RunTrial(*source, seconds, is_cancelled);
    if (sources.IsSideBySide() && !trial.HasFailed() && !SeemsToHoldTwoViews(*source)) {
      trial.rows.push_back({"Two views", "the halves show different scenes", Mark::kBad,
                            "Add a second camera, or calibrate this one by itself."});
    }
    return trial;
  } catch (const InputError& error) {
    CameraTrial failed{.cameras = {}, .rows = {{"Start", "failed", Mark::kBad, error.what()}}};
    for (const int side : Sides(sources.count))
      failed.cameras.push_back(RowName(side, sources.count) + ": " + sources.names[side]);
    return failed;
  }
}

}  // namespace ghostboard
