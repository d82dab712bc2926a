#include "core/exchange/fields.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {

void Fields::Add(const std::string& place, std::optional<std::string_view> value) {
  constexpr int kMostValues = 500'000;
  constexpr std::size_t kLongest = 256;
  if (++added_ > kMostValues) {
    throw InputError(fmt::format("{} holds far more values than a calibration does.", file_),
                     "Check that it is the right file, and save it without maps or points.");
  }
  if (place.size() > kLongest) return;
  std::vector<std::string>& values = values_[place];
  // Too long for a number is marked, so that it cannot pass for a shorter one.
  if (value) values.push_back(value->size() > kLongest ? Excerpt(*value) : std::string(*value));
}

void Fields::Merge(const Fields& other) {
  file_ += " and " + other.file_;
  values_.insert(other.values_.begin(), other.values_.end());
}

std::vector<std::string> Fields::Places() const {
  std::vector<std::string> places;
  places.reserve(values_.size());
  for (const auto& entry : values_) places.push_back(entry.first);
  return places;
}

const std::vector<std::string>& Fields::Values(const std::string& place) const {
  const auto entry = values_.find(place);
  if (entry == values_.end())
    Reject(place, "is missing", "The file may be cut short: copy or export it again.");
  return entry->second;
}

std::string Fields::Text(const std::string& place, const std::string& otherwise) const {
  return Has(place) && !Values(place).empty() ? Values(place)[0] : otherwise;
}

Eigen::VectorXd Fields::Numbers(const std::string& place, std::optional<int> count) const {
  const std::vector<std::string>& values = Values(place);
  if (count && Count(values) != *count) {
    Reject(place, fmt::format("has {} instead of {}", Counted(Count(values), "value"), *count),
           Count(values) > *count && *count > 1
               ? "A decimal comma splits a number in two: save the file with decimal points."
               : "Correct it, or export the file again.");
  }
  Eigen::VectorXd numbers(Count(values));
  for (int i = 0; i < Count(values); ++i) numbers[i] = AsNumber(place, values[i]);
  return numbers;
}

Eigen::MatrixXd Fields::Matrix(const std::string& place, int rows, int columns) const {
  return Numbers(place, rows * columns).reshaped(columns, rows).transpose();
}

double Fields::AsNumber(const std::string& place, std::string_view text) const {
  const std::optional<double> number = ParseNumber(text);
  if (!number) {
    Reject(place, fmt::format("holds '{}', which is not a number", Excerpt(text)),
           "Write numbers with one decimal point, and no thousands separator or unit.");
  }
  constexpr double kLargest = 1e15;
  if (std::abs(*number) > kLargest)
    Reject(place, fmt::format("is absurdly large, at {:g}", *number));
  return *number;
}

ImageSize Fields::AsSize(const std::string& place, double width, double height) const {
  for (const double length : {width, height}) {
    if (length < 2 || length > kLongestImageSidePx || length != std::floor(length))
      Reject(place, fmt::format("gives an image of {:g} by {:g} pixels", width, height));
  }
  return {static_cast<int>(width), static_cast<int>(height)};
}

Matrix3d Fields::AsRotation(const std::string& place, const Matrix3d& matrix) const {
  if ((matrix * matrix.transpose() - Matrix3d::Identity()).norm() > kRotationTolerance ||
      matrix.determinant() < 0)
    Reject(place, "is not a rotation");
  return NearestRotation(matrix);
}

void Fields::Reject(const std::string& place, const std::string& problem,
                    const std::string& remedy) const {
  throw InputError(fmt::format("In {}, {} {}.", file_, Excerpt(place), problem), remedy);
}

}  // namespace ghostboard
