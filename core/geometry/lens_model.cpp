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
  using enum intrinsic::Index;
  static constexpr std::array<int, kIntrinsicCount> kAll = {kFx, kFy, kCx, kCy, kK1, kK2,
                                                            kP1, kP2, kK3, kK4, kK5, kK6};
  static constexpr auto kRadial3 = std::to_array<int>({kFx, kFy, kCx, kCy, kK1, kK2, kK3});
  const auto with_terms = [](int count) {
    return std::span<const int>(kAll).first(kPinholeCount + count);
  };
  switch (lens) {
    case LensModel::kRadial1:
      return with_terms(1);
    case LensModel::kRadial2:
      return with_terms(2);
    case LensModel::kRadial3:
      return kRadial3;
    case LensModel::kBrown4:
    case LensModel::kFisheye:
      return with_terms(4);
    case LensModel::kBrown5:
      return with_terms(5);
    case LensModel::kRational:
      return kAll;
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
  if (lens == LensModel::kFisheye && index == intrinsic::kP1) return "k3";
  if (lens == LensModel::kFisheye && index == intrinsic::kP2) return "k4";
  return kNames[index];
}

int DistortionLength(LensModel lens) {
  return std::max(4, UsedIntrinsics(lens).back() + 1 - kPinholeCount);
}

}  // namespace ghostboard
