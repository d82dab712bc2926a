#include "core/exchange/opencv_keys.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

using KeyWords = std::vector<std::string>;
using KeyNames = std::initializer_list<std::string_view>;

/// A short list of numbers in the file.
struct KeyedArray {
  std::string place;
  KeyWords words;
  Eigen::VectorXd values;

  [[nodiscard]] bool HasWord(KeyNames starts) const {
    return std::ranges::any_of(words, [&](const std::string& word) {
      return std::ranges::any_of(starts, [&](auto start) { return word.starts_with(start); });
    });
  }
  [[nodiscard]] bool IsSizedAs(std::initializer_list<int> counts) const {
    return std::ranges::count(counts, values.size()) > 0;
  }
};

/// "cameraMatrixL_2" is camera, matrix, l and 2; "KL" is k and l.
KeyWords WordsOfKey(std::string_view key) {
  KeyWords words;
  const auto within = [](char c, char low, char high) { return c >= low && c <= high; };
  char last = ' ';
  for (const char c : key) {
    const bool is_small = within(c, 'a', 'z');
    const bool is_capital = within(c, 'A', 'Z');
    const bool is_digit = within(c, '0', '9');
    const bool after_capital = within(last, 'A', 'Z');
    const bool goes_on = (is_digit && within(last, '0', '9')) ||
                         (is_small && (after_capital || within(last, 'a', 'z'))) ||
                         (is_capital && after_capital && key.size() > 2);
    last = c;
    if (!is_small && !is_capital && !is_digit) continue;
    if (!goes_on) words.emplace_back();
    words.back() += ToLower({&c, 1});
  }
  return words;
}

constexpr auto kCameraMarks = std::to_array<Stereo<std::string_view>>(
    {{"left", "right"}, {"l", "r"}, {"0", "1"}, {"1", "2"}, {"a", "b"}});

bool AreLeftAndRight(const KeyWords& left, const KeyWords& right) {
  if (left.size() != right.size() || left == right) return false;
  return std::ranges::equal(left, right, [&](std::string_view first, std::string_view second) {
    return first == second ||
           std::ranges::count(kCameraMarks, Stereo<std::string_view>{first, second}) > 0;
  });
}

bool IsCameraMatrixArray(const KeyedArray& array) {
  const Eigen::VectorXd& values = array.values;
  return array.IsSizedAs({9}) && values[0] > 2 && values[3] == 0 &&
         values.tail<3>() == Vector3d::UnitZ() && !array.HasWord({"new", "opt", "rect", "proj"});
}

bool IsTermsArray(const KeyedArray& array) {
  return array.IsSizedAs({4, 5, 8, 12, 14}) && array.HasWord({"d", "coef", "kc"}) &&
         !array.HasWord({"std", "dev", "disp", "roi", "proj"});
}

// An rvec or a tvec is a target's pose.
bool IsTranslationArray(const KeyedArray& array) {
  return array.IsSizedAs({3}) &&
         (array.HasWord({"trans"}) || std::ranges::count(array.words, "t") > 0);
}

bool IsRotationArray(const KeyedArray& array) {
  if (array.HasWord({"rect"}) || IsTranslationArray(array)) return false;
  if (!array.IsSizedAs({3}))
    return array.IsSizedAs({9}) && array.values.reshaped(3, 3).isUnitary(kRotationTolerance);
  return (array.HasWord({"rot", "om"}) || std::ranges::count(array.words, "r") > 0) &&
         !array.HasWord({"deg", "euler", "angle", "rpy"}) && array.values.norm() <= kPi;
}

bool IsSizeArray(const KeyedArray& array) {
  // An upright one may be NumPy's shape, which has the height first.
  return array.IsSizedAs({2}) && array.HasWord({"size", "resolution"}) &&
         array.HasWord({"im", "frame"}) && array.values[0] > array.values[1];
}

/// As in R_right_to_left, R_r2l or T_21. A leading R is the rotation's, and no camera's.
bool NamesRightFirst(const KeyWords& words) {
  const auto first =
      std::ranges::find(words, "r") == words.begin() ? words.begin() + 1 : words.begin();
  const bool reads_backwards = std::ranges::count(words, "from") > 0;
  return std::ranges::any_of(kCameraMarks, [&](Stereo<std::string_view> marks) {
    if (reads_backwards) std::swap(marks[kLeft], marks[kRight]);
    return std::find(std::find(first, words.end(), marks[kRight]), words.end(), marks[kLeft]) !=
               words.end() ||
           std::ranges::count(words, std::string(marks[kRight]).append(marks[kLeft])) > 0;
  });
}

class KeyFinder {
 public:
  using Test = bool (*)(const KeyedArray&);

  explicit KeyFinder(const Fields& fields)
      : fields_(fields), root_(fields.Has("opencv_storage") ? "opencv_storage/" : "") {
    constexpr int kMostArrays = 500;
    constexpr Interval kLengths{2, 14};
    for (std::string place : fields.Places()) {
      const std::vector<std::string>& texts = fields.Values(place);
      if (Count(arrays_) == kMostArrays || !kLengths.Contains(Count(texts)) ||
          !std::ranges::all_of(texts,
                               [](const auto& text) { return ParseNumber(text).has_value(); }))
        continue;
      Eigen::VectorXd values(Count(texts));
      for (int i = 0; i < Count(texts); ++i) values[i] = ParseNumber(texts[i]).value_or(0);
      if (place.ends_with("/data")) place.erase(place.rfind('/'));
      const KeyWords words = WordsOfKey(place.substr(place.starts_with(root_) ? root_.size() : 0));
      if (!words.empty()) arrays_.push_back({.place = place, .words = words, .values = values});
    }
  }

  /// The place of the first of these names that the file has, or else of the first. "#" stands for
  /// a camera's number, "@" for its side and "?" for that side's first letter.
  [[nodiscard]] std::string Usual(KeyNames names, int side = kLeft) const {
    std::string first;
    for (const std::string_view name : names) {
      std::string place = root_;
      for (const char c : name) {
        if (c == '#')
          place += std::to_string(side + 1);
        else if (c == '@')
          place += SideName(side);
        else
          place += c == '?' ? "LR"[side] : c;
      }
      if (fields_.Has(place)) return place;
      if (first.empty()) first = place;
    }
    return first;
  }

  Stereo<std::string> OfEachCamera(KeyNames names, Test fits, const char* what) {
    Stereo<std::string> usual = {Usual(names, kLeft), Usual(names, kRight)};
    if (fields_.Has(usual[kLeft]) && fields_.Has(usual[kRight])) return usual;
    std::vector<std::string> lefts;
    Stereo<std::string> found;
    for (const KeyedArray& left : arrays_) {
      if (!fits(left)) continue;
      for (const KeyedArray& right : arrays_) {
        if (!AreLeftAndRight(left.words, right.words) || !fits(right)) continue;
        found = {left.place, right.place};
        lefts.push_back(left.place);
      }
    }
    return IsOne(lefts, what, usual[kLeft]) ? found : usual;
  }

  /// An array with a partner for the other camera is a rectification, or a pose in another frame.
  std::string OfRig(KeyNames names, Test fits) {
    std::string usual = Usual(names);
    if (fields_.Has(usual)) return usual;
    std::vector<std::string> found;
    for (const KeyedArray& array : arrays_) {
      const auto is_partner = [&](const KeyedArray& other) {
        return AreLeftAndRight(array.words, other.words) ||
               AreLeftAndRight(other.words, array.words);
      };
      if (fits(array) && !NamesRightFirst(array.words) && std::ranges::none_of(arrays_, is_partner))
        found.push_back(array.place);
    }
    by_shape_ = by_shape_ || found.size() == 1;
    return found.size() == 1 ? found[0] : usual;
  }

  /// Empty unless exactly one array fits.
  [[nodiscard]] std::string Only(Test fits) const {
    return std::ranges::count_if(arrays_, fits) == 1 ? std::ranges::find_if(arrays_, fits)->place
                                                     : "";
  }

  [[nodiscard]] bool WentByShape() const { return by_shape_; }

 private:
  bool IsOne(std::vector<std::string> places, const char* what, const std::string& usual) {
    if (places.size() > 1) {
      for (std::string& place : places) place = Excerpt(place);
      throw InputError(
          fmt::format("In {}, {} could each be {}.", fields_.File(), Listed(places), what),
          fmt::format("Remove all but one, or name the right one {}.", usual));
    }
    by_shape_ = by_shape_ || !places.empty();
    return !places.empty();
  }

  const Fields& fields_;
  std::string root_;
  std::vector<KeyedArray> arrays_;
  bool by_shape_ = false;
};

}  // namespace

OpenCvKeys FindOpenCvKeys(const Fields& fields) {
  KeyFinder finder(fields);
  OpenCvKeys keys;
  keys.matrices = finder.OfEachCamera(
      {"M#", "cameraMatrix#", "K#", "K_@", "cameraMatrix?", "camera_matrix_@", "fisheye_M#"},
      IsCameraMatrixArray, "the left camera's matrix");
  keys.terms = finder.OfEachCamera(
      {"D#", "distCoeffs#", "D_@", "dist_@", "distCoeffs?", "dist_coeffs_@", "fisheye_D#"},
      IsTermsArray, "the left camera's distortion");
  for (const int side : kSides) {
    if (const std::string exact = finder.Usual({"fisheye_M#"}, side); fields.Has(exact)) {
      keys.matrices[side] = exact;
      keys.terms[side] = finder.Usual({"fisheye_D#"}, side);
    }
    keys.sizes[side] = finder.Usual({"image_size#", "image_size", "imageSize"}, side);
    if (const std::string other = finder.Only(IsSizeArray);
        !fields.Has(keys.sizes[side]) && !other.empty())
      keys.sizes[side] = other;
  }
  keys.width = finder.Usual({"image_width"});
  keys.height = finder.Usual({"image_height"});
  keys.rotation = finder.OfRig({"R"}, IsRotationArray);
  keys.translation = finder.OfRig({"T"}, IsTranslationArray);
  keys.by_shape = finder.WentByShape();
  return keys;
}

}  // namespace ghostboard
