#include <fmt/core.h>

#include <algorithm>

#include "app/ui/widgets/dialogs.h"
#include "core/base/text.h"
#include "core/system/user_folders.h"

namespace ghostboard {
namespace {

namespace fs = std::filesystem;

/// In their order, folders come first.
struct ListedPath {
  bool is_file = false;
  std::string name;

  auto operator<=>(const ListedPath&) const = default;
};

class PathChooser {
 public:
  PathChooser(PathKind kind, const Path& start) : kind_(kind) {
    typed_ = TypedPath(start.empty() ? HomeFolder() : start, {}).string();
    Follow();
    base_ = folder_;
  }

  /// An empty path for "Back".
  std::optional<Path> Draw(Ui& ui, const std::string& heading) {
    const Box page = ui.Page(
        heading, kind_ == PathKind::kOutputFolder
                     ? "Click your way to the folder, or type its path. A new one is made."
                 : kind_ == PathKind::kFolder ? "Click your way to the folder, or type its path."
                                              : "Click your way there, or type the path.");
    bool entered = false;
    {
      const Panel panel(ui, "path", page.Rows(0, ui.Px(62)));
      if (ui.Button("Up")) Enter(folder_.parent_path());
      if (ui.Button("Home")) Enter(HomeFolder());
      // In the first frame, the panels that appear after this one would take the focus away.
      if (++frames_ == 2) FocusNextField();
      const Typing typing = TextField("path", typed_, -1);
      if (typing != Typing::kNone) Follow();
      entered = typing == Typing::kEntered;
    }
    DrawEntries(ui, page.Rows(ui.Px(68), page.Height()));
    const ButtonRow row(ui);
    if (ui.Button("Back", Key::kEscape) || Window::EscapeWhileTyping()) return Path();
    const Path path = Typed();
    const bool valid = Suits(path);
    const char* verb = WantsFolder()                 ? "Use this folder"
                       : kind_ == PathKind::kNewFile ? "Save"
                                                     : "Open";
    return ui.MainButton(verb, valid) || (entered && valid) ? std::optional(path) : std::nullopt;
  }

 private:
  [[nodiscard]] Path Typed() const {
    const std::string text(Trim(typed_));
    const bool from_home = text.starts_with("~/") || text.starts_with((Path("~") / "").string());
    return from_home ? HomeFolder() / text.substr(2) : TypedPath(text, base_);
  }

  [[nodiscard]] bool Suits(const Path& path) const {
    std::error_code error;
    if (kind_ == PathKind::kFolder) return IsFolder(path);
    if (kind_ == PathKind::kOutputFolder) return IsFolder(path) || !fs::exists(path, error);
    if (kind_ == PathKind::kExistingFile) return fs::is_regular_file(path, error);
    return path.has_filename() && !IsFolder(path);
  }

  /// Lists the nearest folder of the typed path that exists.
  void Follow() {
    Path folder = Typed();
    while (!IsFolder(folder) && folder.has_relative_path()) folder = folder.parent_path();
    if (!folder.has_filename() && folder.has_relative_path()) folder = folder.parent_path();
    if (std::exchange(folder_, folder) == folder) return;
    entries_.clear();
    std::error_code error;
    for (const auto& [name, is_folder] : ReadFolder(folder_, error)) {
      if (!IsHidden(name)) entries_.push_back({.is_file = !is_folder, .name = name.string()});
    }
    std::ranges::sort(entries_);
    // No folder holds the other drives, so each root lists them.
    for (const Path& drive : folder_.has_relative_path() ? std::vector<Path>() : Drives()) {
      if (drive != folder_) entries_.push_back({.is_file = false, .name = drive.string()});
    }
    note_ = error              ? fmt::format("This folder cannot be read: {}.", error.message())
            : entries_.empty() ? "This folder is empty."
                               : "";
  }

  void Enter(const Path& folder) {
    const bool keeps_name = kind_ == PathKind::kNewFile && !IsFolder(Typed());
    typed_ = (keeps_name ? folder / Typed().filename() : folder).string();
    Follow();
    base_ = folder_;
  }

  void DrawEntries(const Ui& ui, const Box& box) {
    const Panel panel(ui, "entries", box, Panel::Look::kFilled);
    if (!note_.empty()) Paragraph(ui.theme.body, palette::kMuted, note_);
    std::optional<int> clicked;
    ImGuiListClipper clipper;
    for (clipper.Begin(Count(entries_)); clipper.Step();) {
      for (int i = clipper.DisplayStart; i < clipper.DisplayEnd; ++i) {
        const auto& [is_file, name] = entries_[i];
        const bool usable = !is_file || !WantsFolder();
        if (ListRow(i, false, is_file ? name : (Path(name) / "").string(),
                    usable ? palette::kText : palette::kMuted) &&
            usable)
          clicked = i;
      }
    }
    if (!clicked) return;
    const Path path = folder_ / entries_[*clicked].name;
    if (entries_[*clicked].is_file)
      typed_ = path.string();
    else
      Enter(path);
  }

  [[nodiscard]] bool WantsFolder() const {
    return kind_ == PathKind::kFolder || kind_ == PathKind::kOutputFolder;
  }

  PathKind kind_;
  std::string typed_;
  Path base_;    ///< Of a relative path: the folder last entered by a click.
  Path folder_;  ///< The one that is listed.
  std::vector<ListedPath> entries_;
  std::string note_;
  int frames_ = 0;
};

}  // namespace

std::optional<Path> ChoosePath(Shell& shell, const std::string& heading, PathKind kind,
                               const Path& start) {
  for (Path at = start;;) {
    PathChooser chooser(kind, at);
    at = shell.Ask<Path>([&](Ui& ui) { return chooser.Draw(ui, heading); }).value_or(Path());
    if (at.empty()) return std::nullopt;
    if (std::error_code error; kind != PathKind::kNewFile || !fs::exists(at, error) ||
                               Confirm(shell, "Replace the file?", at.string() + " exists already.",
                                       "Replace it", "Choose another name"))
      return at;
  }
}

}  // namespace ghostboard
