#pragma once

#include <span>
#include <string>

#include "core/exchange/fields.h"

// The syntaxes of other programs' files. Each parser throws InputError, and does so at once for a
// text that is too large or too deeply nested. `file` names the text in messages.
namespace ghostboard {

/// Throws if the text is larger than that.
void RequireSmall(std::string_view text, std::size_t most_mb, const std::string& file);

/// Also OpenCV's dialect of it, and JSON. Lists within lists are run together.
Fields ParseYaml(std::string text, const std::string& file);

/// An element is placed by its `name` or `id` if it has one, else by its tag; an attribute as
/// "element/@attribute". Its values are its `value`, or the words of its text. An error after the
/// text `enough` is overlooked.
Fields ParseXml(const std::string& text, const std::string& file, std::string_view enough = {});

/// A Python dictionary of strings, numbers and lists.
Fields ParsePythonDictionary(std::string_view text, const std::string& file);

/// Lines of a label, one of ; , : = or a tab, and a value. Labels are placed by PlainLabel.
Fields ParseLabelledLines(std::string_view text, const std::string& file);
/// In lower case, without spaces or quotes.
std::string PlainLabel(std::string_view label);

/// The shortest text that gives the same number back, in a form that PyYAML too reads as a real.
std::string Real(double value);
/// Row by row.
std::string Reals(const Eigen::MatrixXd& values, std::string_view separator = ", ");

}  // namespace ghostboard
