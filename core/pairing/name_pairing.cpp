#include "core/pairing/name_pairing.h"

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <set>

#include "core/base/numbers.h"
#include "core/pairing/name_tokens.h"

namespace ghostboard {
namespace {

/// A name with the tokens that tell its camera taken out.
struct SidedName {
  std::string name;
  Tokens tokens;
};

struct Sorting {
  std::vector<std::vector<SidedName>> sides;
  std::vector<std::string> neither;
};

/// A looser rule has to find clearly more pairs than a stricter one to be believed.
void KeepIfClearlyBetter(NamePairing candidate, std::optional<NamePairing>& best) {
  constexpr double kClearlyMore = 1.5;
  if (!best || candidate.CompleteCount() > kClearlyMore * best->CompleteCount())
    best = std::move(candidate);
}

Tokens NumbersIn(Tokens tokens) {
  std::erase_if(tokens, [](const Token& token) { return !token.is_number; });
  return tokens;
}

/// The numbers that are left when those that all of a camera's names start or end with are gone.
void KeepVaryingNumbers(std::vector<SidedName>& names) {
  for (SidedName& name : names) name.tokens = NumbersIn(name.tokens);
  for (const bool at_front : {true, false}) {
    const auto end_of = [&](const SidedName& name) {
      return at_front ? name.tokens.begin() : name.tokens.end() - 1;
    };
    const auto shares_end = [&](const SidedName& name) {
      return name.tokens.size() > 1 && *end_of(name) == *end_of(names[0]);
    };
    while (names.size() > 1 && std::ranges::all_of(names, shares_end)) {
      for (SidedName& name : names) name.tokens.erase(end_of(name));
    }
  }
}

NamePairing PairByTokens(const Sorting& sorting) {
  const std::span<const int> sides = Sides(Count(sorting.sides));
  std::map<Tokens, PerCamera<std::vector<std::string>>> groups;
  for (const int side : sides) {
    for (const SidedName& name : sorting.sides[side])
      groups[name.tokens][side].push_back(name.name);
  }
  NamePairing pairing{.pairs = {}, .unplaced = sorting.neither, .cameras = Count(sides)};
  for (const auto& [tokens, group] : groups) {
    const bool ambiguous =
        std::ranges::any_of(group, [](const auto& names) { return names.size() > 1; });
    if (!ambiguous) pairing.pairs.emplace_back();
    for (const int side : sides) {
      for (const std::string& name : group[side]) {
        if (ambiguous)
          pairing.unplaced.push_back(name);
        else
          pairing.pairs.back()[side] = name;
      }
    }
  }
  return pairing;
}

/// All the digits of a name as one number, if they are enough for a time of day.
std::optional<long double> TimeStamp(const Tokens& tokens) {
  constexpr int kFewestDigits = 6;
  constexpr int kMostDigits = 24;
  std::string digits;
  for (const Token& token : NumbersIn(tokens))
    digits += std::string(token.length - token.text.size(), '0') + token.text;
  const int count = Count(digits);
  if (count < kFewestDigits || count > kMostDigits) return std::nullopt;
  return std::stold(digits);
}

/// Each camera stamps its own images, a moment apart. Two pair up if they are several times nearer
/// to each other than either is to its own camera's next.
NamePairing PairByTime(const Sorting& sorting) {
  constexpr int kTimesNearer = 3;
  NamePairing pairing{.pairs = {}, .unplaced = sorting.neither, .by_time = true};
  Stereo<std::map<long double, std::string>> times;
  std::multimap<long double, int> all;
  for (const int side : kSides) {
    for (const SidedName& name : sorting.sides[side]) {
      const std::optional<long double> time = TimeStamp(name.tokens);
      if (time && times[side].emplace(*time, name.name).second)
        all.emplace(*time, side);
      else
        pairing.unplaced.push_back(name.name);
    }
  }
  const auto stands_apart = [&](long double time, int side, long double gap) {
    const auto own = times[side].find(time);
    return times[side].size() > 2 && times[side].lower_bound(time - kTimesNearer * gap) == own &&
           times[side].upper_bound(time + kTimesNearer * gap) == std::next(own);
  };
  for (auto entry = all.begin(); entry != all.end();) {
    const auto [time, side] = *entry++;
    pairing.pairs.emplace_back()[side] = times[side][time];
    if (entry == all.end() || entry->second == side ||
        !stands_apart(time, side, entry->first - time) ||
        !stands_apart(entry->first, 1 - side, entry->first - time))
      continue;
    pairing.pairs.back()[1 - side] = times[1 - side][entry->first];
    ++entry;
  }
  return pairing;
}

/// By the whole rest of the name, or failing that by the numbers that vary, or by one of them,
/// or by time.
NamePairing PairSorted(Sorting sorting) {
  std::optional<NamePairing> best = PairByTokens(sorting);
  NamePairing by_time = sorting.sides.size() == 2 ? PairByTime(sorting) : NamePairing();
  for (std::vector<SidedName>& names : sorting.sides) KeepVaryingNumbers(names);
  KeepIfClearlyBetter(PairByTokens(sorting), best);
  for (const bool first : {false, true}) {
    Sorting by_one = sorting;
    for (std::vector<SidedName>& names : by_one.sides) {
      for (SidedName& name : names) {
        if (!name.tokens.empty()) name.tokens = {first ? name.tokens.front() : name.tokens.back()};
      }
    }
    KeepIfClearlyBetter(PairByTokens(by_one), best);
  }
  return by_time.CompleteCount() > best->CompleteCount() ? by_time : *best;
}

/// Takes the tokens that tell the camera out of a name, and returns that camera.
using SideRule = std::function<std::optional<int>(Tokens&)>;

Sorting SortBy(const SideRule& rule, const std::vector<SidedName>& names, int cameras = 2) {
  Sorting sorting{.sides = std::vector<std::vector<SidedName>>(cameras), .neither = {}};
  for (SidedName name : names) {
    if (const std::optional<int> side = rule(name.tokens))
      sorting.sides[*side].push_back(std::move(name));
    else
      sorting.neither.push_back(name.name);
  }
  return sorting;
}

enum class Fit { kWholeWord, kPartOfWord };

/// The last of the two words in a name decides.
SideRule WordRule(Stereo<std::string> words, Fit fit) {
  return [words = std::move(words), fit](Tokens& tokens) {
    std::optional<int> found;
    for (Token& token : tokens) {
      for (const int side : kSides) {
        const std::size_t at = token.text.find(words[side]);
        if (at == std::string::npos || (fit == Fit::kWholeWord && token.text != words[side]))
          continue;
        token.text.erase(at, words[side].size());
        found = side;
      }
    }
    std::erase_if(tokens,
                  [](const Token& token) { return token.text.empty() && !token.is_number; });
    return found;
  };
}

/// A letter run into the word before it: "imgl1" and "imgr1".
std::optional<int> LastLetterRule(Tokens& tokens) {
  for (int i = Count(tokens) - 1; i >= 0; --i) {
    std::string& word = tokens[i].text;
    if (!word.ends_with('l') && !word.ends_with('r')) continue;
    const int side = word.back() == 'l' ? kLeft : kRight;
    word.pop_back();
    return side;
  }
  return std::nullopt;
}

/// Gives the index of the number that may be the camera's, or -1.
using NumberFinder = std::function<int(const Tokens&)>;

int NumberAfterCameraWord(const Tokens& tokens) {
  for (int i = Count(tokens) - 1; i > 0; --i) {
    const std::string& word = tokens[i - 1].text;
    if (tokens[i].is_number && (word == "c" || word.ends_with("cam") || word.ends_with("camera")))
      return i;
  }
  return -1;
}

/// Counts from the first number if `place` is 0 or more, and from the last if it is negative.
NumberFinder NumberAt(int place) {
  return [place](const Tokens& tokens) {
    std::vector<int> numbers;
    for (int i = 0; i < Count(tokens); ++i) {
      if (tokens[i].is_number) numbers.push_back(i);
    }
    const int index = place < 0 ? Count(numbers) + place : place;
    return index >= 0 && index < Count(numbers) ? numbers[index] : -1;
  };
}

/// The two values that nearly all have, the lower first.
template <typename Value>
std::optional<Stereo<Value>> TwoUsualValues(const std::vector<Value>& all) {
  constexpr double kNearlyAll = 0.8;
  std::map<Value, int> counts;
  for (const Value& value : all) ++counts[value];
  std::vector<std::pair<Value, int>> ranked(counts.begin(), counts.end());
  std::ranges::stable_sort(ranked, std::greater(), &std::pair<Value, int>::second);
  if (ranked.size() < 2 || ranked[0].second + ranked[1].second < kNearlyAll * Count(all))
    return std::nullopt;
  return Stereo<Value>{std::min(ranked[0].first, ranked[1].first),
                       std::max(ranked[0].first, ranked[1].first)};
}

Tokens NumbersFound(const NumberFinder& find, const std::vector<SidedName>& names) {
  Tokens numbers;
  for (const SidedName& name : names) {
    if (const int at = find(name.tokens); at >= 0) numbers.push_back(name.tokens[at]);
  }
  return numbers;
}

/// That number takes one of `values` for each camera.
SideRule NumberRule(const NumberFinder& find, const Tokens& values) {
  return [find, values](Tokens& tokens) -> std::optional<int> {
    const int at = find(tokens);
    const auto value = at < 0 ? values.end() : std::ranges::find(values, tokens[at]);
    if (value == values.end()) return std::nullopt;
    tokens.erase(tokens.begin() + at);
    return static_cast<int>(value - values.begin());
  };
}

/// Where a camera's number is looked for, in this order, as NumberAt counts.
constexpr std::array kNumberPlaces = {-1, 0, -2, 1, -3, 2};

int PairedImageCount(const NamePairing& pairing) {
  std::size_t count = 0;
  for (const PerCamera<std::string>& pair : pairing.pairs)
    count += pairing.IsComplete(pair) ? CamerasWith(pair).count() : 0;
  return static_cast<int>(count);
}

/// By the number after "cam", or else by that which takes the fewest values, three to eight.
NamePairing PairMany(const std::vector<SidedName>& names, std::optional<int> cameras) {
  const auto pair_by = [&](const NumberFinder& find) {
    const Tokens numbers = NumbersFound(find, names);
    const std::set<Token> values(numbers.begin(), numbers.end());
    if (Count(values) < 3 || Count(values) > kMostCameras ||
        Count(values) != cameras.value_or(Count(values)))
      return NamePairing();
    NamePairing pairing =
        PairSorted(SortBy(NumberRule(find, {values.begin(), values.end()}), names, Count(values)));
    // One instant of such names may be any few files.
    return pairing.CompleteCount() > (cameras ? 0 : 1) &&
                   2 * PairedImageCount(pairing) > Count(names)
               ? pairing
               : NamePairing();
  };
  NamePairing best = pair_by(NumberAfterCameraWord);
  if (!best.pairs.empty()) return best;
  for (const int place : kNumberPlaces) {
    NamePairing pairing = pair_by(NumberAt(place));
    if (!pairing.pairs.empty() && (best.pairs.empty() || pairing.cameras < best.cameras))
      best = std::move(pairing);
  }
  return best;
}

/// If nearly all names have one of two sets of words, the earlier in the alphabet is the left
/// camera's.
std::optional<SideRule> WordingRule(const std::vector<SidedName>& names) {
  const auto words_in = [](Tokens tokens) {
    std::erase_if(tokens, [](const Token& token) { return token.is_number; });
    return tokens;
  };
  std::vector<Tokens> wordings;
  wordings.reserve(names.size());
  for (const SidedName& name : names) wordings.push_back(words_in(name.tokens));
  const std::optional<Stereo<Tokens>> two = TwoUsualValues(wordings);
  if (!two) return std::nullopt;
  return [words_in, two = *two](Tokens& tokens) -> std::optional<int> {
    const auto side = static_cast<int>(std::ranges::find(two, words_in(tokens)) - two.begin());
    tokens = NumbersIn(tokens);
    return side < Count(two) ? std::optional(side) : std::nullopt;
  };
}

std::vector<SidedName> Tokenised(const std::vector<std::string>& names) {
  std::vector<SidedName> tokenised;
  tokenised.reserve(names.size());
  for (const std::string& name : names) tokenised.push_back({name, NameTokens(name)});
  return tokenised;
}

}  // namespace

int NamePairing::CompleteCount() const {
  return static_cast<int>(
      std::ranges::count_if(pairs, [&](const auto& pair) { return IsComplete(pair); }));
}

NamePairing PairNames(const std::vector<std::string>& names, std::optional<int> cameras) {
  const std::vector<SidedName> tokenised = Tokenised(names);
  // From the strictest to the loosest.
  std::vector<SideRule> rules = {WordRule({"left", "right"}, Fit::kWholeWord),
                                 WordRule({"left", "right"}, Fit::kPartOfWord),
                                 WordRule({"l", "r"}, Fit::kWholeWord)};
  const auto add_number_rule = [&](const NumberFinder& find) {
    if (const std::optional<Stereo<Token>> two = TwoUsualValues(NumbersFound(find, tokenised)))
      rules.push_back(NumberRule(find, AsList(*two)));
  };
  add_number_rule(NumberAfterCameraWord);
  for (const Stereo<std::string>& words : std::vector<Stereo<std::string>>{
           {"a", "b"}, {"master", "slave"}, {"links", "rechts"}, {"gauche", "droite"}}) {
    rules.push_back(WordRule(words, Fit::kWholeWord));
  }
  for (const int place : kNumberPlaces) add_number_rule(NumberAt(place));
  rules.emplace_back(LastLetterRule);

  std::optional<NamePairing> best;
  for (const SideRule& rule : rules) KeepIfClearlyBetter(PairSorted(SortBy(rule, tokenised)), best);
  if (const std::optional<SideRule> rule = WordingRule(tokenised)) {
    NamePairing guessed = PairSorted(SortBy(*rule, tokenised));
    guessed.cameras_guessed = true;
    // One pair of such names may be any two files.
    if (guessed.CompleteCount() > 1) KeepIfClearlyBetter(std::move(guessed), best);
  }
  NamePairing many = PairMany(tokenised, cameras > 2 ? cameras : std::nullopt);
  // Two cameras with a few strays are two cameras, if they pair this share of what more would.
  constexpr double kLeastShareOfTwo = 0.75;
  const bool fits_better = PairedImageCount(*best) < kLeastShareOfTwo * PairedImageCount(many) &&
                           many.CompleteCount() >= best->CompleteCount();
  return fits_better ? many : *best;
}

NamePairing PairNamesOfCameras(const std::vector<std::vector<std::string>>& names) {
  Sorting sorting;
  std::ranges::transform(names, std::back_inserter(sorting.sides), Tokenised);
  return PairSorted(std::move(sorting));
}

void SortNaturally(std::vector<std::string>& names) {
  std::vector<SidedName> tokenised = Tokenised(names);
  std::ranges::sort(tokenised, {},
                    [](const SidedName& name) { return std::tie(name.tokens, name.name); });
  std::ranges::transform(tokenised, names.begin(), &SidedName::name);
}

}  // namespace ghostboard
