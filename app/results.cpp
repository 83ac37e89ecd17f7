#include "app/results.h"

#include "mechanics/document/named_files.h"

namespace vinculum::app {

Options resultOptions() {
  return {{"output", "FILE", "Write the CSV here, not to standard output", false, 'o'},
          {"no-output", "", "Write no CSV"},
          {"summary", "FILE", "Write a summary as JSON; - puts it on standard output in place of the CSV"}};
}

void protectScene(const Invocation& call, const std::string& path) {
  if (path == "-") return;
  const auto refuse = [&](const char* what) {
    throw Error(Failure::Input,
                "the output '" + path + "' would overwrite " + what + "; choose another name");
  };
  if (!call.document.builtIn && isSameFile(path, call.scene == "-" ? "/dev/stdin" : call.scene))
    refuse("the scene");
  for (const std::string& named : filesNamedBy(call.document)) {
    if (isSameFile(path, named)) refuse("a file that the scene reads");
  }
}

Destinations destinationsOf(const Invocation& call) {
  if (call.has("output") && call.has("no-output"))
    throw Error(Failure::Input, "give either -o or --no-output");
  Destinations to;
  if (call.has("summary")) to.summary = call.value("summary");
  if (call.has("output") || (!call.has("no-output") && to.summary != "-"))
    to.table = call.value("output", "-");
  if (to.table && to.summary && (to.table == "-" ? to.summary == "-" : isSameFile(*to.table, *to.summary))) {
    throw Error(Failure::Input, "the CSV and the summary cannot both go to '" + *to.table + "'");
  }
  if (to.table) protectScene(call, *to.table);
  if (to.summary) protectScene(call, *to.summary);
  return to;
}

Results::Results(const Destinations& to) : to_(to) {
  // A pipe can be opened only once. A file is only tried for now.
  const auto attempt = [](std::optional<OutputFile>& file, const std::optional<std::string>& path) {
    if (path && !file.emplace(*path).partialPath().empty()) file.reset();
  };
  attempt(tableFile_, to.table);
  attempt(summaryFile_, to.summary);
}

void Results::openFiles() {
  if (deferred_) return;
  deferred_.emplace();
  if (to_.table && !tableFile_) tableFile_.emplace(*to_.table);
  if (to_.summary && !summaryFile_) summaryFile_.emplace(*to_.summary);
}

CsvWriter& Results::table(std::vector<std::string> columns) {
  openFiles();
  return table_.emplace(
      [this](std::string_view bytes) {
        if (tableFile_) tableFile_->write(bytes);
      },
      std::move(columns));
}

void Results::finish(const Json& summary) {
  openFiles();
  try {
    if (table_) table_->flush();
    if (tableFile_) tableFile_->commit();
  } catch (const Error& error) {
    abandon(error);
  }
  if (!summaryFile_) return;
  summaryFile_->write(summary.text());
  summaryFile_->commit();
}

void Results::abandon(const Error& error, const std::optional<Json>& summary) {
  if (dynamic_cast<const ClosedPipe*>(&error) != nullptr) throw ClosedPipe();
  std::string message = error.what();
  const auto save = [&](std::optional<OutputFile>& file, const std::string& what, const auto& write) {
    try {
      write();
    } catch (const ClosedPipe&) {
      // The first failure is the one to report.
    } catch (const Error& another) {
      if (error.failure() != Failure::File) message += std::string("\n") + another.what();
    }
    if (const std::string path = file->keep(); !path.empty()) message += "\n" + what + " in '" + path + "'.";
  };
  if (tableFile_ && table_ && table_->rowCount() > 0)
    save(tableFile_, "The rows so far are", [&] { table_->flush(); });
  if (summaryFile_ && summary)
    save(summaryFile_, "The summary so far is", [&] { summaryFile_->write(summary->text()); });
  throw Error(error.failure(), message, error.location());
}

}  // namespace vinculum::app
