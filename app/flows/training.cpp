#include "app/flows/training.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <variant>

#include "app/flows/lesson_run.h"
#include "app/flows/remembered.h"
#include "app/flows/setup.h"
#include "app/ui/guidance/steering.h"
#include "app/ui/widgets/dialogs.h"
#include "core/base/text.h"
#include "core/system/process.h"
#include "core/system/user_folders.h"
#include "core/train/score_book.h"

namespace ghostboard {
namespace {

static_assert(kLessons.size() <= kNumberKeys.size());

enum class MenuButton { kBack, kExport, kRealCameras };
using MenuChoice = std::variant<Lesson, MenuButton>;

void DrawMark(const Ui& ui, const Box& box, const std::string& name, const std::string& value) {
  const Box inside = DrawPlate(ui.theme, box, name);
  DrawText(ui.theme.cue, inside.At(0, 0.1F), palette::kText, value, inside.Width());
}

/// Returns the lesson to take next, if any.
std::optional<Lesson> ShowScore(Shell& shell, const Score& score, const Score* guided) {
  std::vector<std::pair<std::string, std::string>> marks = {
      {"Points out of 100", std::to_string(score.points)},
      {"Time", fmt::format("{:.0f} s", score.seconds)}};
  if (score.misalignment)
    marks.emplace_back("Off the ghost (1 is the limit)",
                       fmt::format("{:.1f}", *score.misalignment));
  if (score.lesson == Lesson::kHoldStill)
    marks.emplace_back("Holds broken", std::to_string(score.broken_holds));
  const auto add_errors = [&](const Score& of, const std::string& whose) {
    if (of.shape_error_um)
      marks.emplace_back(whose + ": predicted error", Figures(*of.shape_error_um, 2) + " µm");
    if (of.true_error_um)
      marks.emplace_back(whose + ": error against the truth",
                         Figures(*of.true_error_um, 2) + " µm");
  };
  add_errors(score, guided != nullptr ? "On your own" : "Your calibration");
  if (guided != nullptr) add_errors(*guided, "Guided");

  const auto* const next = std::ranges::find(kLessons, score.lesson, &LessonPlan::lesson) + 1;
  using Answer = std::optional<Lesson>;
  return shell
      .Ask<Answer>([&](Ui& ui) {
        const Box page = ui.Page(score.passed ? "Passed" : "Not passed yet",
                                 std::string(PlanOf(score.lesson).title),
                                 score.passed ? palette::kAligned : palette::kNear);
        const int columns = Count(marks) > 4 ? (Count(marks) + 1) / 2 : Count(marks);
        const int rows = Count(marks) > 4 ? 2 : 1;
        const Box figures = page.Rows(0, ui.Px(190) * static_cast<float>(rows));
        for (int i = 0; i < Count(marks); ++i) {
          const Box cell = rows == 1 ? figures.Cell(i, 0, columns, 1, ui.Px(20))
                                     : figures.Cell(i / 2, i % 2, columns, 2, ui.Px(20));
          DrawMark(ui, cell, marks[i].first, marks[i].second);
        }
        const Box advice = DrawPlate(
            ui.theme, page.Rows(figures.Height() + ui.Px(20), figures.Height() + ui.Px(300)),
            "Advice");
        DrawWrapped(ui.theme.heading, advice.At(0, 0.05F), palette::kText, score.advice,
                    advice.Width());

        const ButtonRow row(ui);
        std::optional<Answer> answer;
        if (ui.Button("All lessons", Key::kEscape)) answer = Answer();
        const bool goes_on = score.passed && next != kLessons.end();
        if (goes_on ? ui.Button("Try again", Key::kR) : ui.MainButton("Try again"))
          answer = score.lesson;
        if (goes_on && ui.MainButton("Next lesson")) answer = next->lesson;
        return answer;
      })
      .value_or(std::nullopt);
}

class School {
 public:
  School(Shell& shell, Settings& settings, const Flaws& flaws)
      : shell_(shell), settings_(settings), flaws_(flaws) {
    Attempt(shell, "The scores could not be read", [&] { scores_ = ReadScores(ScoresPath()); });
  }

  void Run() {
    while (const std::optional<MenuChoice> choice =
               shell_.Ask<MenuChoice>([&](Ui& ui) { return DrawMenu(ui); })) {
      if (choice == MenuChoice(MenuButton::kBack)) return;
      if (choice == MenuChoice(MenuButton::kExport))
        SaveAs(shell_, "Export everyone's scores", HomeFolder() / "scores.csv", ScoresCsv(scores_));
      if (choice == MenuChoice(MenuButton::kRealCameras)) real_ = SetUp(shell_, settings_);
      if (!std::holds_alternative<Lesson>(*choice)) continue;
      for (std::optional<Lesson> lesson = std::get<Lesson>(*choice); lesson;)
        lesson = Teach(*lesson);
    }
  }

 private:
  [[nodiscard]] bool IsOwn(const Score& score, Lesson lesson) const {
    return score.lesson == lesson && score.trainee == Trim(settings_.trainee) &&
           score.real_cameras == real_;
  }

  [[nodiscard]] std::optional<Score> LastGuided() const {
    const auto last = std::find_if(scores_.rbegin(), scores_.rend(), [&](const Score& score) {
      return IsOwn(score, Lesson::kCalibration) && score.passed;
    });
    return last == scores_.rend() ? std::nullopt : std::optional(*last);
  }

  std::optional<MenuChoice> DrawMenu(Ui& ui) {
    const Box page = ui.Page("Training", "Six short lessons, best taken in order.");
    std::optional<MenuChoice> choice;
    {
      const Panel panel(ui, "trainee", page.Rows(0, ui.Px(58)));
      TextField("name", settings_.trainee, ui.Px(590), "Your name, to keep your scores under");
      ImGui::SameLine();
      if (ui.Choice("With a virtual target", !real_)) real_ = false;
      if (ui.Choice("With real cameras", real_)) choice = MenuButton::kRealCameras;
    }
    for (int i = 0; i < Count(kLessons); ++i) {
      const LessonPlan& plan = kLessons[i];
      std::optional<std::pair<bool, int>> best;
      for (const Score& score : scores_) {
        if (IsOwn(score, plan.lesson))
          best = std::max(best, std::optional(std::pair(score.passed, score.points)));
      }
      const std::string note =
          best ? fmt::format("{}. Best: {} points", best->first ? "Passed" : "Not passed yet",
                             best->second)
               : "Not tried yet";
      if (ui.Card(page.Rows(ui.Px(76), page.Height()).Cell(i % 3, i / 3, 3, 2, ui.Px(24)),
                  kNumberKeys[i], std::string(plan.title), std::string(plan.task), note,
                  best && best->first ? palette::kAligned : palette::kMuted))
        choice = plan.lesson;
    }
    const ButtonRow row(ui);
    if (ui.Button("Close", Key::kQ) || ui.Pressed(Key::kEscape)) choice = MenuButton::kBack;
    if (ui.Button("Export the scores as CSV", Key::kX, !scores_.empty()))
      choice = MenuButton::kExport;
    return choice;
  }

  /// Returns the lesson to take next, if any.
  std::optional<Lesson> Teach(Lesson lesson) {
    const std::optional<Score> guided = lesson == Lesson::kUnguided ? LastGuided() : std::nullopt;
    if (lesson == Lesson::kUnguided && !guided) {
      return Confirm(shell_, "A guided calibration comes first",
                     "Your attempt on your own is set against it.", "Take that lesson", "Back")
                 ? std::optional(Lesson::kCalibration)
                 : std::nullopt;
    }
    const LessonPlan& plan = PlanOf(lesson);
    const std::string how =
        real_ ? "Begin with the target in the middle of the view." : kSteeringHelp;
    if (!Confirm(shell_, std::string(plan.title), fmt::format("{}\n\n{}", plan.task, how), "Start",
                 "Back"))
      return std::nullopt;
    std::optional<Score> score;
    Attempt(shell_, "The lesson cannot start", [&] {
      score = GiveLesson(shell_, lesson, real_ ? &settings_ : nullptr, flaws_,
                         guided ? guided->shape_error_um : std::nullopt);
    });
    if (!score) return std::nullopt;
    score->trainee = Trim(settings_.trainee);
    score->date = LocalTimeText("%Y-%m-%d %H:%M");
    scores_.push_back(*score);
    Attempt(shell_, "This score will not be kept", [&] { AddScore(ScoresPath(), *score); });
    return ShowScore(shell_, *score, guided ? &*guided : nullptr);
  }

  Shell& shell_;
  Settings& settings_;
  Flaws flaws_;
  std::vector<Score> scores_;
  bool real_ = false;
};

}  // namespace

void Train(Shell& shell, Settings& settings, const Flaws& flaws) {
  const std::string trainee = settings.trainee;
  School(shell, settings, flaws).Run();
  if (settings.trainee != trainee) Remember(shell, settings);
}

}  // namespace ghostboard
