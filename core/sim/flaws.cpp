#include "core/sim/flaws.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

/// Copies the sizes of one flaw. False if there is none of that name.
bool CopyFlaw(std::string_view name, const Flaws& from, Flaws& to) {
  bool known = false;
  for (const FlawSize& size : kFlawSizes) {
    if (size.flaw != name) continue;
    to.*size.value = from.*size.value;
    known = true;
  }
  return known;
}

}  // namespace

Flaws Flaws::None() {
  Flaws none;
  for (const FlawSize& size : kFlawSizes) none.*size.value = 0;
  return none;
}

std::vector<std::string> FlawNames(const Flaws& flaws) {
  std::vector<std::string> names;
  for (const FlawSize& size : kFlawSizes) {
    if (flaws.*size.value != 0 && (names.empty() || names.back() != size.flaw))
      names.emplace_back(size.flaw);
  }
  return names;
}

Flaws ParseFlaws(std::string_view text) {
  constexpr std::string_view kWithout = "no-";
  const std::string list = ToLower(Trim(text));
  Flaws flaws = list.starts_with(kWithout) ? Flaws() : Flaws::None();
  for (const std::string_view field : Split(list, ",")) {
    const std::string_view word = Trim(field);
    if (word == "all" || word == "none") {
      flaws = word == "all" ? Flaws() : Flaws::None();
      continue;
    }
    const bool known = word.starts_with(kWithout)
                           ? CopyFlaw(word.substr(kWithout.size()), Flaws::None(), flaws)
                           : CopyFlaw(word, Flaws(), flaws);
    if (known) continue;
    throw InputError(
        fmt::format("There is no flaw called '{}'.", Excerpt(word)),
        "Give all, none, or some of lens, print, flex, defocus, motion and lag with commas "
        "between them; no-NAME takes one from all.");
  }
  return flaws;
}

}  // namespace ghostboard
