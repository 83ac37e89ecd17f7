#include "app/results.h"

#include <filesystem>

namespace vinculum::app {

Options resultOptions() {
  return {{"output", "FILE", "Write the CSV here, not to standard output", false, 'o'},
          {"no-output", "", "Write no CSV"},
          {"summary", "FILE", "Write a summary as JSON; - puts it on standard output in place of the CSV"}};
}

void protectScene(const Invocation& call, const std::string& path) {
  std::vector<std::string> sources;
  if (!call.document.builtIn) sources.push_back(call.scene == "-" ? "/dev/stdin" : call.scene);
  for (const std::string_view key : {"urdf", "extends"}) {
    if (const Node* file = call.document.root.find(key); file != nullptr && !file->text.empty()) {
      sources.push_back((std::filesystem::path(call.document.directory) / file->text).string());
    }
  }
  for (const std::string& source : sources) {
    if (path != "-" && isSameFile(path, source)) {
      throw Error(Failure::Input, "the output '" + path + "' would overwrite the scene; choose another name");
    }
  }
}

Results::Results(const Invocation& call) {
  if (call.has("output") && call.has("no-output"))
    throw Error(Failure::Input, "give either -o or --no-output");
  const std::string table = call.value("output", "-"), summary = call.value("summary");
  const bool hasTable = !call.has("no-output") && (call.has("output") || summary != "-");
  if (hasTable && call.has("summary") && (table == "-" ? summary == "-" : isSameFile(table, summary))) {
    throw Error(Failure::Input, "the CSV and the summary cannot both go to '" + table + "'");
  }
  if (hasTable) protectScene(call, table);
  if (call.has("summary")) protectScene(call, summary);
  if (hasTable) tableFile_.emplace(table);
  if (call.has("summary")) summaryFile_.emplace(summary);
}

CsvWriter& Results::table(std::vector<std::string> columns) {
  return table_.emplace(
      [this](std::string_view bytes) {
        if (tableFile_) tableFile_->write(bytes);
      },
      std::move(columns));
}

void Results::finish(const Json& summary) {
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
