#pragma once

#include <string>
#include <vector>

#include "core/base/text.h"
#include "core/solve/judgement.h"

// Pieces of a report. Every argument is plain text and is escaped, unless its name ends in "html".
namespace ghostboard {

std::string Escaped(std::string_view text);
std::string Element(std::string_view tag, std::string_view text);

/// The first row is the heading, and the figures are set to the right.
std::string ColumnTable(const TextRows& rows);
/// Each row is a name and what there is to say of it.
std::string NameTable(const TextRows& rows);
std::string BulletList(const std::vector<std::string>& items);

std::string VerdictBox(const Judgement& judgement);
/// It is kept on one printed page if it fits.
std::string Section(std::string_view heading, std::string_view text, const std::string& body_html);
std::string SideBySide(const std::string& left_html, const std::string& right_html);

/// What a report says of itself.
struct ReportHeader {
  TextRows sources;  ///< Names and paths.
  std::vector<std::string> notes;
};

/// A whole page, which loads nothing and runs no script.
std::string Page(std::string_view title, const ReportHeader& header, const std::string& body_html);

}  // namespace ghostboard
