#pragma once

#include <opencv2/core/mat.hpp>

#include <array>
#include <vector>

#include "core/geometry/pose.h"

namespace ghostboard {

/// A place where two dark and two light sectors meet, as at a chessboard's inner corner.
struct Saddle {
  Vector2d pixel;
  std::array<Vector2d, 2> edges;  ///< Unit directions of the two edges, up to sign.
  Vector2d light_axis;            ///< Through the light sectors, up to sign.
  double contrast = 0;            ///< Light minus dark, in grey levels.
  double asymmetry = 0;           ///< 0 for a perfect corner.
};

/// A grey image as FindSaddles wants it: lightly blurred, its bright parts at about 255.
cv::Mat1f SmoothForSaddles(const cv::Mat& grey);

/// The saddles of squares at least 5 px wide, the most symmetric first. Their number is capped, so
/// that a speckled background costs a bounded time.
std::vector<Saddle> FindSaddles(const cv::Mat1f& smooth);

/// Whether one edge of a chessboard runs from one saddle to the other.
bool JoinedByEdge(const cv::Mat1f& smooth, const Saddle& a, const Saddle& b);

}  // namespace ghostboard
