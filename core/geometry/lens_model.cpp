#include "core/geometry/lens_model.h"

#include <algorithm>

namespace ghostboard {

std::string_view LensName(LensModel lens) {
  switch (lens) {
    case LensModel::kRadial1:
      return "radial1";
    case LensModel::kRadial2:
      return "radial2";
    case LensModel::kRadial3:
      return "radial3";
    case LensModel::kBrown4:
      return "brown4";
    case LensModel::kFisheye:
      return "fisheye";
    case LensModel::kBrown5:
      return "brown5";
    case LensModel::kRational:
      return "rational";
  }
  return {};
}

std::optional<LensModel> LensFromName(std::string_view name) {
  for (const LensModel lens : kLensModels) {
    if (LensName(lens) == name) return lens;
  }
  return std::nullopt;
}

std::string LensNames() {
  std::string names;
  for (const LensModel lens : kLensModels)
    names.append(names.empty() ? "" : ", ").append(LensName(lens));
  return names;
}

std::span<const int> UsedIntrinsics(LensModel lens) {
  static constexpr std::array kAll = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  static constexpr std::array kRadial3 = {0, 1, 2, 3, 4, 5, 8};
  const std::span<const int> all = kAll;
  switch (lens) {
    case LensModel::kRadial1:
      return all.first(5);
    case LensModel::kRadial2:
      return all.first(6);
    case LensModel::kRadial3:
      return kRadial3;
    case LensModel::kBrown4:
    case LensModel::kFisheye:
      return all.first(8);
    case LensModel::kBrown5:
      return all.first(9);
    case LensModel::kRational:
      return all;
  }
  return {};
}

bool Includes(LensModel whole, LensModel part) {
  return (whole == LensModel::kFisheye) == (part == LensModel::kFisheye) &&
         std::ranges::includes(UsedIntrinsics(whole), UsedIntrinsics(part));
}

std::string_view IntrinsicName(LensModel lens, int index) {
  static constexpr std::array<std::string_view, kIntrinsicCount> kNames = {
      "fx", "fy", "cx", "cy", "k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6"};
  // The fisheye has no tangential terms, so its k3 and k4 stand in their place.
  return kNames[lens == LensModel::kFisheye && (index == 6 || index == 7) ? index + 2 : index];
}

int DistortionLength(LensModel lens) {
  return std::max(4, UsedIntrinsics(lens).back() + 1 - kPinholeCount);
}

}  // namespace ghostboard
