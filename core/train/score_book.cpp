#include "core/train/score_book.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/files/json.h"
#include "core/system/user_folders.h"

namespace ghostboard {
namespace {

constexpr const char* kScoresFormat = "ghostboard-scores";
constexpr int kScoresVersion = 1;

constexpr std::array<std::pair<const char*, std::optional<double> Score::*>, 3> kOptionalFigures = {
    {{"misalignment", &Score::misalignment},
     {"shape_error_um", &Score::shape_error_um},
     {"true_error_um", &Score::true_error_um}}};

Score ScoreFromJson(const JsonField& entry) {
  const auto* const plan = std::ranges::find(kLessons, entry["lesson"].Text(), &LessonPlan::name);
  if (plan == kLessons.end()) entry["lesson"].Reject("the name of a lesson");
  Score score;
  score.trainee = entry["trainee"].Text();
  score.date = entry["date"].Text();
  score.lesson = plan->lesson;
  score.real_cameras = entry["real_cameras"].Flag();
  score.passed = entry["passed"].Flag();
  score.points = entry["points"].Integer(0, 100);
  score.seconds = entry["seconds"].Number();
  score.broken_holds = entry["broken_holds"].Integer(0, 1'000'000);
  score.advice = entry["advice"].Text();
  for (const auto& [name, member] : kOptionalFigures) {
    if (const std::optional<JsonField> figure = entry.Find(name)) score.*member = figure->Number();
  }
  return score;
}

Json ScoreToJson(const Score& score) {
  Json json = {{"trainee", score.trainee},
               {"date", score.date},
               {"lesson", PlanOf(score.lesson).name},
               {"real_cameras", score.real_cameras},
               {"passed", score.passed},
               {"points", score.points},
               {"seconds", score.seconds},
               {"broken_holds", score.broken_holds},
               {"advice", score.advice}};
  for (const auto& [name, member] : kOptionalFigures) {
    if (score.*member) json[name] = *(score.*member);
  }
  return json;
}

std::string CsvText(const std::string& text) {
  const std::size_t first = text.find_first_not_of(' ');
  const bool like_formula = first != std::string::npos &&
                            std::string_view("=+-@\t\r\n").find(text[first]) != std::string::npos;
  std::string cell = like_formula ? "\"'" : "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

}  // namespace

Path ScoresPath() { return DataFolder() / "scores.json"; }

std::vector<Score> ReadScores(const Path& path) {
  if (std::error_code error; !std::filesystem::exists(path, error)) return {};
  const Json json = ReadJsonFile(path);
  const JsonField root(json, path.string());
  RequireFormat(root, kScoresFormat, kScoresVersion);
  const std::vector<JsonField> entries = root["scores"].Items();
  std::vector<Score> scores(entries.size());
  std::ranges::transform(entries, scores.begin(), ScoreFromJson);
  return scores;
}

void AddScore(const Path& path, const Score& score) {
  Json json = {{"format", kScoresFormat}, {"version", kScoresVersion}};
  for (const Score& earlier : ReadScores(path)) json["scores"].push_back(ScoreToJson(earlier));
  json["scores"].push_back(ScoreToJson(score));
  CreateFolder(path.parent_path());
  ReplaceFile(path, JsonText(json));
}

std::string ScoresCsv(std::span<const Score> scores) {
  // Without the byte-order mark, Excel misreads names that are not ASCII.
  std::string csv = "\xEF\xBB\xBFtrainee,date,lesson,cameras,passed,points,seconds,broken_holds";
  for (const auto& [name, member] : kOptionalFigures) csv += fmt::format(",{}", name);
  csv += ",advice\r\n";
  for (const Score& score : scores) {
    csv +=
        fmt::format("{},{},{},{},{},{},{:.1f},{}", CsvText(score.trainee), CsvText(score.date),
                    PlanOf(score.lesson).name, score.real_cameras ? "real" : "virtual",
                    score.passed ? "yes" : "no", score.points, score.seconds, score.broken_holds);
    for (const auto& [name, member] : kOptionalFigures)
      csv += score.*member ? fmt::format(",{:.2f}", *(score.*member)) : ",";
    csv += fmt::format(",{}\r\n", CsvText(score.advice));
  }
  return csv;
}

}  // namespace ghostboard
