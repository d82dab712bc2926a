#include "core/target/aruco_dictionary.h"

#include <opencv2/core/version.hpp>
#if CV_VERSION_MAJOR == 4 && CV_VERSION_MINOR < 7
#include <opencv2/aruco/dictionary.hpp>
#else
#include <opencv2/objdetect/aruco_dictionary.hpp>
#endif

#include <algorithm>
#include <array>

namespace ghostboard {

std::span<const ArucoDictionary> ArucoDictionaries() {
  namespace aruco = cv::aruco;
  static constexpr auto kAll = std::to_array<ArucoDictionary>({
      {"4x4_50", aruco::DICT_4X4_50, 4, 50, "4x4_1000"},
      {"4x4_100", aruco::DICT_4X4_100, 4, 100, "4x4_1000"},
      {"4x4_250", aruco::DICT_4X4_250, 4, 250, "4x4_1000"},
      {"4x4_1000", aruco::DICT_4X4_1000, 4, 1000, "4x4_1000"},
      {"5x5_50", aruco::DICT_5X5_50, 5, 50, "5x5_1000"},
      {"5x5_100", aruco::DICT_5X5_100, 5, 100, "5x5_1000"},
      {"5x5_250", aruco::DICT_5X5_250, 5, 250, "5x5_1000"},
      {"5x5_1000", aruco::DICT_5X5_1000, 5, 1000, "5x5_1000"},
      {"6x6_50", aruco::DICT_6X6_50, 6, 50, "6x6_1000"},
      {"6x6_100", aruco::DICT_6X6_100, 6, 100, "6x6_1000"},
      {"6x6_250", aruco::DICT_6X6_250, 6, 250, "6x6_1000"},
      {"6x6_1000", aruco::DICT_6X6_1000, 6, 1000, "6x6_1000"},
      {"7x7_50", aruco::DICT_7X7_50, 7, 50, "7x7_1000"},
      {"7x7_100", aruco::DICT_7X7_100, 7, 100, "7x7_1000"},
      {"7x7_250", aruco::DICT_7X7_250, 7, 250, "7x7_1000"},
      {"7x7_1000", aruco::DICT_7X7_1000, 7, 1000, "7x7_1000"},
      {"aruco_original", aruco::DICT_ARUCO_ORIGINAL, 5, 1024, "aruco_original"},
      {"apriltag_16h5", aruco::DICT_APRILTAG_16h5, 4, 30, "apriltag_16h5"},
      {"apriltag_25h9", aruco::DICT_APRILTAG_25h9, 5, 35, "apriltag_25h9"},
      {"apriltag_36h10", aruco::DICT_APRILTAG_36h10, 6, 2320, "apriltag_36h10"},
      {"apriltag_36h11", aruco::DICT_APRILTAG_36h11, 6, 587, "apriltag_36h11"},
  });
  return kAll;
}

std::optional<ArucoDictionary> FindDictionary(std::string_view name) {
  constexpr std::string_view kPrefix = "dict_";
  if (name.starts_with(kPrefix)) name.remove_prefix(kPrefix.size());
  for (const ArucoDictionary& dictionary : ArucoDictionaries()) {
    if (dictionary.name == name) return dictionary;
  }
  return std::nullopt;
}

ArucoDictionary SmallestHolding(const ArucoDictionary& relative, int count) {
  return *std::ranges::find_if(ArucoDictionaries(), [&](const ArucoDictionary& dictionary) {
    return dictionary.family == relative.family &&
           (dictionary.size >= count || dictionary.name == dictionary.family);
  });
}

std::vector<bool> MarkerCells(const ArucoDictionary& dictionary, int id) {
  const auto table = cv::aruco::getPredefinedDictionary(dictionary.opencv_id);
#if CV_VERSION_MAJOR == 4 && CV_VERSION_MINOR < 7
  const cv::Mat& codes = table->bytesList;
#else
  const cv::Mat& codes = table.bytesList;
#endif
  const cv::Mat1b white =
      cv::aruco::Dictionary::getBitsFromByteList(codes.row(id), dictionary.bits);
  const int across = dictionary.bits + 2;
  std::vector<bool> black(static_cast<std::size_t>(across) * across, true);
  for (int row = 0; row < white.rows; ++row) {
    for (int column = 0; column < white.cols; ++column)
      black[(row + 1) * across + column + 1] = white(row, column) == 0;
  }
  return black;
}

}  // namespace ghostboard
