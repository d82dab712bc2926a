#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace ghostboard {

/// How a virtual rig departs from an ideal one. A size of zero turns its flaw off.
///
/// The sizes in µm are those of chess:10x7:17mm, and scale with the diagonal of another target.
struct Flaws {
  /// The RMS length of a smooth random field that is added to each camera's pixels.
  double lens_px = 0.06;
  double lens_length = 0.29;  ///< That field's correlation length, in image widths. Positive.

  double bow_um = 40;       ///< Of the print, from peak to valley.
  double stretch = 0.0003;  ///< Of the print, along its rows.
  double point_um = 5;      ///< RMS, on each coordinate of each printed point.

  double flex_um = 4;  ///< RMS amplitude of each of three bending modes, anew in each pair.

  /// The radius of the blur disc where the inverse depth is 10 % from that of the plane of focus.
  double defocus_px = 1.2;
  double exposure_ms = 5;  ///< A moving target is smeared over this time.
  /// Of each camera after the last, as with a software trigger. No timestamp tells.
  double lag_ms = 1;

  static Flaws None();
  bool operator==(const Flaws&) const = default;
};

/// One of the sizes, and the flaw that it belongs to.
struct FlawSize {
  std::string_view flaw;  ///< As it is typed.
  std::string_view key;   ///< As it stands in files.
  double Flaws::*value;
};

inline constexpr std::array<FlawSize, 8> kFlawSizes = {{
    {.flaw = "lens", .key = "lens_px", .value = &Flaws::lens_px},
    {.flaw = "print", .key = "bow_um", .value = &Flaws::bow_um},
    {.flaw = "print", .key = "stretch", .value = &Flaws::stretch},
    {.flaw = "print", .key = "point_um", .value = &Flaws::point_um},
    {.flaw = "flex", .key = "flex_um", .value = &Flaws::flex_um},
    {.flaw = "defocus", .key = "defocus_px", .value = &Flaws::defocus_px},
    {.flaw = "motion", .key = "exposure_ms", .value = &Flaws::exposure_ms},
    {.flaw = "lag", .key = "lag_ms", .value = &Flaws::lag_ms},
}};

/// The names of the flaws that are on.
std::vector<std::string> FlawNames(const Flaws& flaws);

/// "all", "none", "lens,print" for those alone, or "no-lag,no-flex" for all but those. Words apply
/// from left to right. Throws InputError.
Flaws ParseFlaws(std::string_view text);

}  // namespace ghostboard
