#include "mechanics/analysis/sweep.h"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <set>
#include <utility>

#include "app/commands.h"
#include "app/results.h"
#include "app/resumable_file.h"
#include "app/scene_options.h"
#include "core/symbolic/calculus.h"
#include "mechanics/bvp/boundary_scene.h"

namespace vinculum::app {
namespace {

using Clock = std::chrono::steady_clock;

constexpr int mostFailuresTold = 10;
constexpr int mostJobs = 1024;

/// Those that this process may use, which under a batch system are fewer than the machine has.
int usableCores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

std::string flattened(const Node& node) {
  std::string text = fmt::format("{}:{}(", node.key, node.text);
  for (const Node& child : node.children) text += flattened(child);
  return text + ")";
}

/// All that decides the rows.
std::string workOf(const Invocation& call) {
  std::string work = flattened(call.document.root);
  if (const Node* urdf = call.document.root.find("urdf"); urdf != nullptr && urdf->isScalar()) {
    work += readCompanion(call.document, *urdf).text;
  }
  for (const auto& [name, values] : call.options) {
    if (name == "jobs" || name == "resume" || name == "output" || name == "summary") continue;
    for (const std::string& value : values) work += fmt::format("\n--{} {}", name, value);
  }
  return work;
}

/// It is one time for all runs, so it may not follow a parameter that they vary.
double afterOption(const Invocation& call, const Model& model) {
  const Expr after = model.scope->fixed(scalarOf(call, "after"));
  std::vector<std::string> varied;
  for (const std::string& text : call.values("vary")) varied.push_back(readAxis(text, model).parameter);
  std::vector<Expr> following;
  for (const Parameter& parameter : model.parameters) {
    if (std::ranges::count(varied, parameter.name) > 0 || dependsOn({&parameter.definition, 1}, following)) {
      following.push_back(parameter.symbol);
    }
  }
  if (dependsOn({&after, 1}, following)) {
    throw Error(Failure::Input,
                "--after is one time for all runs, so it may not depend on a parameter that is varied; give "
                "a time that is late enough for each");
  }
  return model.scope->valueOf(after);
}

/// Writes the rows, and tells of the runs that went wrong.
class SweepTable {
public:
  SweepTable(const Sweep& sweep, ResumableFile& output) : sweep_(sweep), file_(output.file()) {
    std::vector<std::string> header;
    for (const SweepAxis& axis : sweep.grid().axes()) header.push_back(axis.parameter);
    header.emplace_back("status");
    header.insert(header.end(), sweep.resultNames().begin(), sweep.resultNames().end());
    bool hasHeader = false;
    output.resume([&](std::string_view line) { std::exchange(hasHeader, true) ? countOld(line) : void(); });
    csv_.emplace([this](std::string_view bytes) { skipping_ ? void() : file_.write(bytes); }, header);
    skipping_ = hasHeader;
    flush();
    skipping_ = false;
  }

  void add(const SweepRow& row) {
    const std::vector<double> point = sweep_.grid().point(row.index);
    for (const double value : point) csv_->number(value);
    csv_->number(row.status);
    for (std::size_t i = 0; i < sweep_.resultNames().size(); ++i) {
      row.status == 0 ? csv_->number(row.results[i]) : csv_->text("");
    }
    csv_->endRow();
    ++rows;
    if (row.status != 0 && ++failures <= mostFailuresTold) {
      const std::string place = row.location.line > 0 ? fmt::format(" (line {})", row.location.line) : "";
      warn({runAt(point) + " failed: " + row.message + place});
    }
    if (!row.runWarnings.empty() && ++doubtful <= mostFailuresTold) {
      for (const std::string& warning : row.runWarnings) warn({runAt(point) + ": " + warning});
    }
    for (const std::string& warning : row.startWarnings) {
      // Those of one kind differ only in their names and numbers.
      if (kindsTold_.insert(warning.substr(0, warning.find_first_of(":'0123456789"))).second)
        warn({runAt(point) + ", and maybe later ones: " + warning});
    }
  }

  void flush() { csv_->flush(); }

  std::int64_t rows = 0, failures = 0, doubtful = 0;

private:
  void countOld(std::string_view line) {
    for (std::size_t i = 0; i < sweep_.grid().axes().size(); ++i) line.remove_prefix(line.find(',') + 1);
    ++rows;
    if (!line.starts_with('0')) ++failures;
  }

  std::string runAt(const std::vector<double>& point) const {
    std::string text = "The run with";
    for (std::size_t i = 0; i < point.size(); ++i)
      text += fmt::format(" {}={}", sweep_.grid().axes()[i].parameter, point[i]);
    return text;
  }

  const Sweep& sweep_;
  OutputFile& file_;
  std::optional<CsvWriter> csv_;
  std::set<std::string> kindsTold_;
  bool skipping_ = false;
};

/// Keeps the rows so far, and adds to the error where they are.
Error withRowsKept(const Error& error, SweepTable& table, OutputFile& file) {
  try {
    if (error.failure() != Failure::File) table.flush();
  } catch (const Error&) {
    // The first failure is the one to report; the rows that fitted are kept.
  }
  const std::string path = file.keep();
  if (path.empty()) return error;
  return {error.failure(),
          fmt::format("{}\nThe rows so far are in '{}'. Repeat the command with --resume to go on.",
                      error.what(), path)};
}

void runRows(Sweep& sweep, SweepTable& table, std::int64_t first, std::int64_t last, int jobs,
             OutputFile& file) {
  Progress progress(!file.isTerminal());
  auto flushed = Clock::now();
  const auto keepGoing = [&] {
    if (const auto now = Clock::now(); now - flushed > std::chrono::milliseconds(100)) {
      flushed = now;
      table.flush();
    }
    if (progress(static_cast<double>(table.rows) / static_cast<double>(last - first))) return true;
    // A job that is compiling a model cannot be stopped, and is not worth waiting for.
    tell(std::string("vinculum: ") + withRowsKept({Failure::Interrupted, "interrupted"}, table, file).what());
    std::_Exit(static_cast<int>(Failure::Interrupted));
  };
  sweep.run(
      first + table.rows, last, jobs, [&](const SweepRow& row) { table.add(row); }, keepGoing);
}

void sweep(const Invocation& call) {
  const auto began = Clock::now();
  if (!call.has("vary")) throw Error(Failure::Input, "say what to vary, as --vary NAME=A:B:COUNT");
  if (call.has("after") && !call.has("extremes"))
    throw Error(Failure::Input, "--after only applies to --extremes");
  SweepOptions options{
      .vary = call.values("vary"), .columns = call.items("columns"), .extremes = call.items("extremes")};
  int jobs = usableCores();
  {
    const Model model = modelOf(call);
    warnOfIdleSettings(model.settings);
    if (isBoundaryScene(call.document)) {
      warn(
          {"a sweep does not solve the scene's 'conditions': each row is a run from the typed start, as "
           "'vinculum run' gives"});
    }
    if (call.has("after")) options.after = afterOption(call, model);
    if (call.has("jobs")) jobs = std::min(mostJobs, wholeOption(call, "jobs", *model.scope));
  }
  Sweep runs([&](const std::vector<Override>& more) { return modelOf(call, more); }, options);
  const auto [first, last] = runs.grid().shard(call.value("shard", "1/1"));

  const Destinations to = destinationsOf(call);
  Results results(Destinations{.summary = to.summary});
  ResumableFile output(to.table.value_or("/dev/null"), workOf(call), call.has("resume"));
  const DeferInterrupt deferred;
  SweepTable table(runs, output);
  const std::int64_t resumed = table.rows;
  if (resumed > 0) tell(fmt::format("Resuming after {} of {} runs.", resumed, last - first));
  try {
    runRows(runs, table, first, last, jobs, output.file());
    table.flush();
    output.file().commit();
  } catch (const ClosedPipe&) {
    throw;
  } catch (const Error& error) {
    throw withRowsKept(error, table, output.file());
  }
  if (table.failures > 0)
    warn({fmt::format("{} of {} runs failed; see the column 'status'.", table.failures, table.rows)});
  if (table.doubtful > mostFailuresTold)
    warn({fmt::format("{} of {} runs gave such a warning.", table.doubtful, table.rows - resumed)});
  results.finish(Json::object()
                     .set("runs", table.rows)
                     .set("failed", table.failures)
                     .set("resumed", resumed)
                     .set("jobs", jobs)
                     .set("seconds", std::chrono::duration<double>(Clock::now() - began).count()));
}

}  // namespace

Command sweepCommand() {
  const Options own{
      {"vary", "NAME=A:B:COUNT",
       "A parameter and its values; also A:B:COUNT:log or A,B,C. Repeat it for a grid", true},
      {"extremes", "A,B", "Add the least and greatest value of these columns over each run", true},
      {"after", "T", "Take the extremes from this time on"},
      {"jobs", "N", "Runs at a time; by default, one for each core", false, 'j'},
      {"shard", "I/N", "Do only the I-th of N consecutive parts, counting from 1"},
      {"resume", "", "Go on from where an interrupted sweep to the same file stopped"}};
  return {"sweep", "Run over a grid of parameter values, and write one row for each run",
          own + resultOptions() + columnOptions() + setOptions() + simulationOptions(), sweep};
}

}  // namespace vinculum::app
