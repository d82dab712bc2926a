#include "core/report/target_pdf.h"

#include <cairo-pdf.h>
#include <fmt/core.h>

#include <memory>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/target/pattern.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

constexpr double kPointsPerMm = 72 / 25.4;
/// What a printer may leave blank.
constexpr double kMarginMm = 7;
/// Beside the plate for one ruler, and below it for the other and the words.
constexpr double kRulerMm = 7;
constexpr double kFooterMm = 17;
constexpr int kRulerLengthMm = 100;
constexpr double kLongestPdfSidePoints = 14400;

struct Sheet {
  std::string name;
  Vector2d size_mm;
};

Sheet SheetFor(const Vector2d& needed_mm) {
  // Each two neighbours are the sides of a sheet, from A4 to A0.
  const std::array<double, 6> sides_mm = {210, 297, 420, 594, 841, 1189};
  for (int i = 0; i + 1 < Count(sides_mm); ++i) {
    for (const Vector2d& size :
         {Vector2d(sides_mm[i + 1], sides_mm[i]), Vector2d(sides_mm[i], sides_mm[i + 1])}) {
      if ((size - needed_mm).minCoeff() >= 0) return {fmt::format("A{}", 4 - i), size};
    }
  }
  const Vector2d size = needed_mm.cwiseMax(sides_mm[0]).array().ceil();
  if (size.maxCoeff() * kPointsPerMm > kLongestPdfSidePoints) {
    throw InputError(
        fmt::format("That target needs a sheet of {:g} x {:g} mm, and a PDF ends at 5080 mm.",
                    size.x(), size.y()),
        "Make it smaller.");
  }
  return {fmt::format("{:g} x {:g} mm", size.x(), size.y()), size};
}

void AddDots(cairo_t* page, const Target& target) {
  const double radius = PrintedDotMm(target) / 2;
  const auto disc = [&](int id, double disc_radius) {
    const Vector3d centre = TargetPoint(target, id);
    cairo_new_sub_path(page);
    cairo_arc(page, centre.x(), centre.y(), disc_radius, 0, 2 * kPi);
  };
  for (int id = 0; id < target.PointCount(); ++id) disc(id, radius);
  for (const int id : HollowDotIds(target)) disc(id, kHoleShare * radius);
  cairo_set_fill_rule(page, CAIRO_FILL_RULE_EVEN_ODD);
}

void AddSquares(cairo_t* page, const Target& target) {
  const double pitch = target.pitch_mm;
  const int across = target.dictionary.bits + 2;
  const double cell = target.marker_mm / across;
  for (int row = 0; row <= target.rows; ++row) {
    for (int column = 0; column <= target.columns; ++column) {
      const Vector2d corner = pitch * Vector2d(column - 1, row - 1);
      if (IsDarkSquare(target, column, row)) {
        cairo_rectangle(page, corner.x(), corner.y(), pitch, pitch);
      } else if (target.kind == TargetKind::kCharuco) {
        const std::vector<bool> black = MarkerCellsAt(target, column, row);
        if (black.empty()) {
          throw InputError(fmt::format("The dictionary {} has too few markers for that board.",
                                       target.dictionary.name),
                           "Choose a larger one, or fewer squares.");
        }
        const Vector2d first = corner.array() + BlankShare(target) * pitch;
        for (int i = 0; i < across * across; ++i) {
          const int cell_row = i / across;
          if (black[i])
            cairo_rectangle(page, first.x() + cell * (i % across), first.y() + cell * cell_row,
                            cell, cell);
        }
      }
    }
  }
}

void WriteLine(cairo_t* page, const Vector2d& at, double size_mm, const std::string& text) {
  cairo_set_font_size(page, size_mm);
  cairo_move_to(page, at.x(), at.y());
  cairo_show_text(page, text.c_str());
}

/// From the origin along x.
void DrawRuler(cairo_t* page) {
  cairo_set_line_width(page, 0.12);
  for (int mm = 0; mm <= kRulerLengthMm; ++mm) {
    cairo_move_to(page, mm, 0);
    cairo_line_to(page, mm, mm % 10 == 0 ? 3.5 : mm % 5 == 0 ? 2.5 : 1.5);
    cairo_stroke(page);
    if (mm % 10 == 0)
      WriteLine(page, {mm - 0.7, 6}, 2.4,
                fmt::format("{}{}", mm, mm == kRulerLengthMm ? " mm" : ""));
  }
}

void DrawSheet(cairo_t* page, const Target& target, const Sheet& sheet) {
  cairo_scale(page, kPointsPerMm, kPointsPerMm);
  cairo_select_font_face(page, "Inter", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  const double footer = sheet.size_mm.y() - kMarginMm - kFooterMm;
  const Vector2d origin = Vector2d(sheet.size_mm.x() + kRulerMm, kMarginMm + footer) / 2 -
                          TargetCentre(target).head<2>();
  cairo_save(page);
  cairo_translate(page, origin.x(), origin.y());
  // As one path, so that no viewer leaves hairlines between a marker's cells.
  (target.HasDots() ? AddDots : AddSquares)(page, target);
  cairo_fill(page);
  cairo_restore(page);

  const double left = kMarginMm + kRulerMm + 2;
  for (const bool upright : {false, true}) {
    cairo_save(page);
    cairo_translate(page, upright ? kMarginMm : left, footer + (upright ? -2 : 1));
    cairo_rotate(page, upright ? -kPi / 2 : 0);
    DrawRuler(page);
    cairo_restore(page);
  }
  WriteLine(page, {left, footer + 12}, 3.4, TargetSpec(target));
  WriteLine(page, {left, footer + 16.3}, 2.7,
            fmt::format("Print on {} at 100 %, not \"fit to page\". Both rulers must measure {} "
                        "mm. Glue it to a flat, stiff plate.",
                        sheet.name, kRulerLengthMm));
}

}  // namespace

PrintedTarget PrintTarget(Target target) {
  if (target.PointCount() == 0) {
    target.columns = 14;
    target.rows = 10;
    target.markers = {.column = 2, .row_from_bottom = 2, .arm_x = 9, .arm_y = 5};
  }
  const Sheet sheet = SheetFor(Pattern(target).Plate().sizes() + Vector2d(kRulerMm, kFooterMm) +
                               Vector2d::Constant(2 * kMarginMm));
  PrintedTarget printed{.target = target, .paper = sheet.name, .pdf = ""};
  const auto append = [](auto pdf, const unsigned char* bytes, unsigned count) {
    static_cast<std::string*>(pdf)->append(bytes, bytes + count);
    return CAIRO_STATUS_SUCCESS;
  };
  const std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface(
      cairo_pdf_surface_create_for_stream(append, &printed.pdf, kPointsPerMm * sheet.size_mm.x(),
                                          kPointsPerMm * sheet.size_mm.y()),
      cairo_surface_destroy);
  cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_TITLE,
                                 TargetSpec(target).c_str());
  const std::unique_ptr<cairo_t, decltype(&cairo_destroy)> page(cairo_create(surface.get()),
                                                                cairo_destroy);
  DrawSheet(page.get(), target, sheet);
  cairo_surface_finish(surface.get());
  if (const cairo_status_t status = cairo_status(page.get()); status != CAIRO_STATUS_SUCCESS)
    throw InputError(fmt::format("The target cannot be drawn: {}.", cairo_status_to_string(status)),
                     "Try another size.");
  return printed;
}

}  // namespace ghostboard
