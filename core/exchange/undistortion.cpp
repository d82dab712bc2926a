#include "core/exchange/undistortion.h"

#include <fmt/core.h>

#include <map>
#include <mutex>

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/detect/pixels/grey_image.h"
#include "core/detect/pixels/spline_image.h"
#include "core/exchange/foreign_camera.h"
#include "core/geometry/field_of_view.h"
#include "core/image/image_file.h"
#include "core/pairing/takes.h"

namespace ghostboard {
namespace {

/// An image, or all of a recording's frames.
struct Undistorting {
  const ImagePair* pair = nullptr;
  int side = kLeft;
  Path to;  ///< For a recording, a folder.

  [[nodiscard]] int ImageCount() const {
    return pair->recordings[side] ? pair->recordings[side]->Facts().frame_count : 1;
  }
  /// The take's first pair of frames gets one number in both cameras.
  [[nodiscard]] Path FileOf(int frame) const {
    if (!pair->recordings[side]) return to;
    return to / fmt::format("{:06.0f}.tif",
                            frame + 1 + std::ranges::max(pair->frames) - pair->frames[side]);
  }
};

std::vector<Undistorting> PlanUndistorting(const ImageSet& set, const Path& images_folder,
                                           const std::vector<Camera>& cameras,
                                           const Path& output_folder) {
  // One camera's images may be given as a pattern, or as one file.
  const bool is_folder = IsFolder(images_folder);
  std::vector<Undistorting> jobs;
  std::map<Path, Path> sources;
  for (const ImagePair& pair : set.takes.empty() ? set.pairs : set.takes) {
    for (const int side : Sides(set.cameras)) {
      const Path& from = pair.files[side];
      if (from.empty()) continue;
      const Recording* recording = pair.recordings[side].get();
      Path name = is_folder ? from.lexically_relative(images_folder) : from.filename();
      const Path to = output_folder / name.replace_extension(recording != nullptr ? "" : ".tif");
      if (std::error_code error; std::filesystem::exists(to, error)) {
        throw InputError(fmt::format("{} exists already, and may be an original.", to.string()),
                         "Export to a new folder, or remove the images from that one.");
      }
      if (!sources.emplace(to, from).second) {
        throw InputError(fmt::format("{} and {} would both become {}.", sources[to].string(),
                                     from.string(), to.string()),
                         "Move one of them away.");
      }
      if (const ImageSize size = cameras[side].size;
          (recording != nullptr ? recording->Facts().size : ImageSizeFromHeader(from)) != size) {
        throw InputError(fmt::format("{} is not an image of {}x{}, as {}'s are.", from.string(),
                                     size.width, size.height, CameraName(side, set.cameras)),
                         "Move it away, or give the calibration that belongs to it.");
      }
      jobs.push_back({.pair = &pair, .side = side, .to = to});
    }
  }
  return jobs;
}

std::vector<Finding> RecordingFindings(const ImageSet& set) {
  constexpr double kSameRateWithin = 1e-4;
  std::vector<Finding> findings = set.findings;
  for (const ImagePair& take : set.takes) {
    bool one_rate = true;
    bool triggered = true;
    for (const int side : Sides(set.cameras)) {
      one_rate &= std::abs(RateRatio(take, side) - 1) < kSameRateWithin;
      triggered &= take.recordings[side]->Facts().trigger_frame.has_value();
    }
    if (one_rate && (triggered || set.cameras == 1)) continue;
    findings.push_back(
        {FindingCode::kOddRecording,
         fmt::format(
             "{} and its partner {}.", take.name,
             one_rate
                 ? "name no trigger. Equal numbers are one instant only if they started together"
                 : "differ in their rates, so equal numbers are not one instant")});
  }
  return findings;
}

}  // namespace

LoadedRig WithoutDistortion(LoadedRig loaded) {
  loaded.rig = loaded.Fullest();
  for (Camera& camera : loaded.rig.cameras)
    camera = PinholeCamera(camera.size, camera.fx, camera.fy, camera.cx, camera.cy);
  return loaded;
}

cv::Mat UndistortImage(const cv::Mat& image, const Camera& camera) {
  // cv::remap rounds positions to 1/32 of a pixel, which DIC would measure.
  const cv::Mat grey = OneChannel(image);
  const SplineImage spline(grey);
  const FieldOfView field(camera);
  cv::Mat1f straight(grey.size());
  for (int row = 0; row < straight.rows; ++row) {
    for (int column = 0; column < straight.cols; ++column) {
      const std::optional<Vector2d> pixel = field.See(
          {(column - camera.cx) / camera.fx, (row - camera.cy) / camera.fy, 1}, /*margin_px=*/-0.5);
      straight(row, column) =
          pixel ? spline.At(pixel->cwiseMax(0).cwiseMin(SizeOf(grey).At(1, 1))) : 0;
    }
  }
  cv::Mat result;
  straight.convertTo(result, grey.type());
  return result;
}

std::vector<Finding> UndistortFolder(const Path& images_folder, const LoadedRig& loaded,
                                     const Path& output_folder, const Progress& progress) {
  const std::vector<Camera>& cameras = loaded.Fullest().cameras;
  if (IsWithin(output_folder, images_folder)) {
    throw InputError(
        fmt::format(
            "The undistorted images would lie among the originals in {}, and be taken for them.",
            images_folder.string()),
        "Export to a folder outside it.");
  }
  const ImageSet set = ImagesOfRig(images_folder, Count(cameras));
  const std::vector<Undistorting> jobs =
      PlanUndistorting(set, images_folder, cameras, output_folder);
  int total = 0;
  for (const Undistorting& job : jobs) {
    CreateFolder(job.FileOf(0).parent_path());
    total += job.ImageCount();
  }
  // Images are handed out and read one at a time, so that a video is decoded in order.
  std::mutex reading;
  auto next_job = jobs.begin();
  int next_frame = 0;
  std::mutex counting;
  int done = 0;
  ParallelFor(total, [&](int /*index*/) {
    std::unique_lock read_lock(reading);
    const Undistorting& job = *next_job;
    const int frame = next_frame++;
    if (next_frame == job.ImageCount()) {
      ++next_job;
      next_frame = 0;
    }
    ImagePair pair = *job.pair;
    pair.frames[job.side] = frame;
    const cv::Mat image = ReadShot(set, pair, job.side);
    read_lock.unlock();
    WriteLosslessImage(job.FileOf(frame), UndistortImage(image, cameras[job.side]));
    const std::lock_guard lock(counting);
    if (progress) progress(++done, total);
  });
  return set.takes.empty() ? std::vector<Finding>() : RecordingFindings(set);
}

}  // namespace ghostboard
