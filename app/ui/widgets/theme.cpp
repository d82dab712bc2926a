#include "app/ui/widgets/theme.h"

#include <glm/common.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>

#include "core/system/process.h"

namespace ghostboard {
namespace {

Font LoadFont(const char* file, float size_px, const ImWchar* ranges) {
  const Path path = TypedPath(GHOSTBOARD_FONT_DIR, ProgramFolder()) / file;
  ImFontConfig config;
  config.SizePixels = std::round(size_px);
  config.OversampleH = size_px < 40 ? 2 : 1;
  ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
  std::error_code error;
  return {std::filesystem::is_regular_file(path, error)
              ? atlas.AddFontFromFileTTF(path.string().c_str(), config.SizePixels, &config, ranges)
              : atlas.AddFontDefault(&config),
          config.SizePixels};
}

}  // namespace

float ScaleFor(int width, int height) {
  constexpr double kStepsPerUnit = 24;
  const double fit = std::min(width / 1920.0, height / 1080.0);
  return static_cast<float>(
      std::clamp(std::floor(fit * kStepsPerUnit + 0.01) / kStepsPerUnit, 0.25, 4.0));
}

Theme LoadTheme(float scale) {
  // Large type holds only our own words. Smaller type also shows paths.
  static constexpr std::array<ImWchar, 3> kLatin = {0x20, 0xFF, 0};
  // Latin up to Extended-A, Greek and Cyrillic, and from the dashes to the ellipsis.
  static constexpr std::array<ImWchar, 7> kEuropean = {0x20,   0x17F,  0x370, 0x45F,
                                                       0x2010, 0x2026, 0};
  ImGui::GetIO().Fonts->Clear();
  Theme theme{scale};
  theme.body = LoadFont("Inter-Medium.otf", theme.Px(31), kEuropean.data());
  theme.small = LoadFont("Inter-Medium.otf", theme.Px(24), kEuropean.data());
  theme.heading = LoadFont("Inter-SemiBold.otf", theme.Px(46), kLatin.data());
  theme.cue = LoadFont("Inter-SemiBold.otf", theme.Px(70), kLatin.data());

  ImGuiStyle& style = ImGui::GetStyle();
  style = ImGuiStyle();
  // In whole pixels, or a window that fits its content gets a scroll bar.
  style.WindowPadding = {std::round(theme.Px(40)), std::round(theme.Px(32))};
  style.ItemSpacing = {theme.Px(14), theme.Px(12)};
  style.CellPadding = {theme.Px(10), theme.Px(3)};
  style.FramePadding = {theme.Px(14), theme.Px(7.5F)};
  style.WindowMinSize = {1, 1};
  style.WindowRounding = theme.Px(16);
  style.FrameRounding = style.GrabRounding = style.PopupRounding = theme.Px(10);
  style.FrameBorderSize = std::ceil(theme.Px(1.5F));
  style.GrabMinSize = theme.Px(22);
  const auto paint = [&](const Colour& colour, std::initializer_list<ImGuiCol> parts) {
    for (const ImGuiCol part : parts) style.Colors[part] = ToImGui(colour);
  };
  paint(palette::kBackground, {ImGuiCol_FrameBg, ImGuiCol_FrameBgActive});
  paint(palette::kPanel,
        {ImGuiCol_PopupBg, ImGuiCol_Button, ImGuiCol_FrameBgHovered, ImGuiCol_ScrollbarBg});
  paint(palette::kLine, {ImGuiCol_HeaderHovered, ImGuiCol_ButtonHovered, ImGuiCol_ButtonActive});
  paint(Faded(palette::kGhost, 0.3F), {ImGuiCol_Header, ImGuiCol_HeaderActive});
  paint(Faded(palette::kGhost, 0.7F), {ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive});
  style.ScrollbarSize = theme.Px(16);
  style.Colors[ImGuiCol_Text] = ToImGui(palette::kText);
  style.Colors[ImGuiCol_WindowBg] = ToImGui(palette::kPanel);
  style.Colors[ImGuiCol_Border] = style.Colors[ImGuiCol_Separator] = ToImGui(palette::kLine);
  return theme;
}

float Closeness(double misalignment) {
  constexpr double kFarOff = 12;
  return static_cast<float>(1 -
                            std::log(std::clamp(misalignment, 1.0, kFarOff)) / std::log(kFarOff));
}

Colour AlignmentColour(double misalignment) {
  if (misalignment <= 1) return palette::kAligned;
  // Red up to a closeness of 0.3, and amber from 0.7 on.
  return glm::mix(palette::kFar, palette::kNear,
                  std::clamp(2.5F * Closeness(misalignment) - 0.75F, 0.0F, 1.0F));
}

}  // namespace ghostboard
