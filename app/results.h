#pragma once

#include <optional>

#include "app/command.h"
#include "app/terminal.h"
#include "mechanics/io/csv.h"
#include "mechanics/io/json.h"
#include "mechanics/io/output_file.h"

namespace vinculum::app {

/// -o, --no-output and --summary
Options resultOptions();

/// Refuses a path that is the scene, or a file that the scene names.
void protectScene(const Invocation& call, const std::string& path);

/// Paths, with "-" for standard output; empty for what is not wanted.
struct Destinations {
  std::optional<std::string> table, summary;
};
/// Refuses paths that would overwrite each other or the scene.
Destinations destinationsOf(const Invocation& call);

/// The files of a command's table and summary. Make it before long work, so that a bad path is found at once.
/// Until the table is started, Ctrl-C ends the program and leaves no file. From then on it is deferred: the
/// work must ask a Progress, or interrupted().
class Results {
public:
  explicit Results(const Destinations& to);
  explicit Results(const Invocation& call) : Results(destinationsOf(call)) {}

  bool wantsTable() const { return to_.table.has_value(); }
  bool wantsSummary() const { return to_.summary.has_value(); }
  /// A progress bar would then garble it.
  bool tableIsOnTerminal() const { return tableFile_ && tableFile_->isTerminal(); }

  /// Starts the table. If none is wanted, its rows go nowhere.
  CsvWriter& table(std::vector<std::string> columns);

  /// Completes the files, which only now take the place of any older ones.
  void finish(const Json& summary = Json::object());
  /// Keeps what there is beside the files that were asked for, and throws the error again, saying where.
  [[noreturn]] void abandon(const Error& error, const std::optional<Json>& summary = {});

private:
  void openFiles();

  Destinations to_;
  std::optional<DeferInterrupt> deferred_;
  std::optional<OutputFile> tableFile_, summaryFile_;
  std::optional<CsvWriter> table_;
};

}  // namespace vinculum::app
