#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace ghostboard {

/// Every model but the fisheye is a part of OpenCV's rational model, whose terms are
/// k1 k2 p1 p2 k3 k4 k5 k6. The fisheye is OpenCV's too (Kannala-Brandt), with k1 k2 k3 k4.
enum class LensModel { kRadial1, kRadial2, kRadial3, kBrown4, kFisheye, kBrown5, kRational };

/// From the fewest terms to the most.
inline constexpr std::array kLensModels = {
    LensModel::kRadial1, LensModel::kRadial2, LensModel::kRadial3, LensModel::kBrown4,
    LensModel::kFisheye, LensModel::kBrown5,  LensModel::kRational};

/// A camera's intrinsics are fx fy cx cy and then the distortion terms.
inline constexpr int kPinholeCount = 4;
inline constexpr int kDistortionCount = 8;
inline constexpr int kIntrinsicCount = kPinholeCount + kDistortionCount;

/// Where each lies among the intrinsics of the rational model and its parts.
namespace intrinsic {
enum Index { kFx, kFy, kCx, kCy, kK1, kK2, kP1, kP2, kK3, kK4, kK5, kK6 };
}  // namespace intrinsic

std::string_view LensName(LensModel lens);
std::optional<LensModel> LensFromName(std::string_view name);
/// All the names, for a message.
std::string LensNames();

/// The indices of the intrinsics that the model uses, in rising order. The others are zero.
std::span<const int> UsedIntrinsics(LensModel lens);
/// Whether `part` is `whole` with none or some of its terms zero.
bool Includes(LensModel whole, LensModel part);

/// "fx", "k1" and so on.
std::string_view IntrinsicName(LensModel lens, int index);
/// The length of the model's distortion vector in OpenCV: 4, 5 or 8.
int DistortionLength(LensModel lens);

}  // namespace ghostboard
