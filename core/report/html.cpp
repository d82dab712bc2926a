#include "core/report/html.h"

#include <fmt/core.h>

#include "core/files/text_encoding.h"
#include "core/system/process.h"

namespace ghostboard {
namespace {

constexpr const char* kStyleSheet = R"(
@page { margin: 14mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
html { color-scheme: light; -webkit-print-color-adjust: exact; print-color-adjust: exact; }
body { font: 14px/1.45 Inter, system-ui, sans-serif; color: #1b1f27; background: #fff;
       max-width: 920px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere;
       font-variant-ligatures: no-contextual; }
h1 { font-size: 1.8em; margin: 0 0 .4em; }
h2 { font-size: 1.2em; margin: 1.6em 0 .4em; padding-bottom: .15em; border-bottom: 1px solid #c9ced8;
     break-after: avoid; }
p { margin: .4em 0; }
section { break-inside: avoid; }
section > p { color: #4d5565; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: .4em 0; }
tr { break-inside: avoid; }
th, td { padding: .12em 1.2em .12em 0; text-align: left; vertical-align: top; }
.names th { font-weight: 500; color: #4d5565; white-space: nowrap; }
.names td { white-space: pre-wrap; }
.columns { width: 100%; }
.columns :is(th, td) + :is(th, td) { text-align: right; white-space: nowrap; }
.columns th { font-weight: 600; border-bottom: 1px solid #c9ced8; }
.columns tbody tr:nth-child(even) { background: #f3f5f8; }
.verdict { border-left: 6px solid; padding: .6em 1em; margin: 1em 0; }
.verdict strong { font-size: 1.3em; }
.sound { border-color: #1a7f45; background: #e9f6ee; }
.marginal { border-color: #b87800; background: #fdf4de; }
.doubtful { border-color: #b3261e; background: #fcebea; }
.two { display: grid; grid-template-columns: 1fr 1fr; gap: 0 1.5em; align-items: start; break-inside: avoid; }
:not(svg) > svg { display: block; width: 100%; height: auto; font-size: 12px; }
@media screen and (max-width: 640px) { .two { grid-template-columns: 1fr; } section { overflow-x: auto; } }
@media print { body { font-size: 8.5pt; line-height: 1.3; margin: 0; padding: 0; max-width: none; } }
)";

std::string Row(const std::vector<std::string>& cells, const char* first_tag, const char* tag) {
  std::string html = "<tr>";
  for (const std::string& cell : cells)
    html += Element(&cell == cells.data() ? first_tag : tag, cell);
  return html + "</tr>\n";
}

}  // namespace

std::string Escaped(std::string_view text) {
  std::string html;
  while (!text.empty()) {
    const auto byte = static_cast<unsigned char>(text[0]);
    const std::size_t length = Utf8Length(text);
    // A byte that is not UTF-8 is most likely Windows-1252, as which browsers read its number.
    if (length == 0 || std::string_view("&<>\"'").find(text[0]) != std::string_view::npos)
      html += fmt::format("&#{};", byte);
    else
      html += byte < ' ' && byte != '\n' ? " " : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return html;
}

std::string Element(std::string_view tag, std::string_view text) {
  return fmt::format("<{0}>{1}</{0}>", tag, Escaped(text));
}

std::string ColumnTable(const TextRows& rows) {
  std::string html =
      "<table class=\"columns\"><thead>" + Row(rows[0], "th", "th") + "</thead><tbody>\n";
  for (int i = 1; i < Count(rows); ++i) html += Row(rows[i], "td", "td");
  return html + "</tbody></table>\n";
}

std::string NameTable(const TextRows& rows) {
  std::string html = "<table class=\"names\">\n";
  for (const std::vector<std::string>& row : rows) html += Row(row, "th", "td");
  return html + "</table>\n";
}

std::string BulletList(const std::vector<std::string>& items) {
  std::string html;
  for (const std::string& item : items) html += Element("li", item);
  return items.empty() ? "" : "<ul>" + html + "</ul>\n";
}

std::string VerdictBox(const Judgement& judgement) {
  return fmt::format("<div class=\"verdict {}\">{}{}</div>\n",
                     judgement.grade == Grade::kSound      ? "sound"
                     : judgement.grade == Grade::kMarginal ? "marginal"
                                                           : "doubtful",
                     Element("strong", judgement.headline), Element("p", judgement.reason));
}

std::string Section(std::string_view heading, std::string_view text, const std::string& body_html) {
  return fmt::format("<section>{}{}\n{}</section>\n", Element("h2", heading),
                     text.empty() ? "" : Element("p", text), body_html);
}

std::string SideBySide(const std::string& left_html, const std::string& right_html) {
  return fmt::format("<div class=\"two\"><div>{}</div><div>{}</div></div>\n", left_html,
                     right_html);
}

std::string Page(std::string_view title, const ReportHeader& header, const std::string& body_html) {
  TextRows rows = header.sources;
  rows.push_back(
      {"Report made", fmt::format("{}, by Ghostboard {}", LocalTimeText("%Y-%m-%d %H:%M %Z"),
                                  GHOSTBOARD_VERSION)});
  for (const std::string& note : header.notes) rows.push_back({"Note", note});
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
      "'unsafe-inline'\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "{}\n<style>{}</style></head><body>\n{}\n{}{}</body></html>\n",
      Element("title", title), kStyleSheet, Element("h1", title), NameTable(rows), body_html);
}

}  // namespace ghostboard
