#include <fmt/format.h>

#include "app/commands.h"
#include "app/results.h"
#include "app/scene_options.h"
#include "app/solver_options.h"
#include "core/simd/kernels.h"
#include "mechanics/bvp/boundary_scene.h"
#include "mechanics/simulation/run_summary.h"

namespace vinculum::app {
namespace {

template <typename Pairs>
Json objectOf(const Pairs& pairs) {
  Json json = Json::object();
  for (const auto& [name, value] : pairs) json.set(name, value);
  return json;
}

Json summaryOf(SolvedScene& solved) {
  const BoundarySummary& summary = solved.summary;
  Json json = Json::object();
  json.set("method", summary.method)
      .set("stages", summary.stages)
      .set("choice", summary.choice)
      .set("intervals", summary.intervals)
      .set("meshes", summary.meshes)
      .set("iterations", summary.iterations)
      .set("index", summary.index)
      .set("d", summary.differential)
      .set("a", summary.algebraic)
      .set("error_estimate", summary.errorEstimate)
      .set("seconds", summary.seconds)
      .set("setup_seconds", summary.setupSeconds)
      .set("instructions", chosenKernels().name);
  if (summary.maxDrift) json.set("max_drift", *summary.maxDrift);
  if (summary.largestFloquetMultiplier)
    json.set("largest_floquet_multiplier", *summary.largestFloquetMultiplier);
  if (!summary.turns.empty()) json.set("turns", objectOf(summary.turns));
  if (summary.l2Error) {
    json.set("max_error", objectOf(summary.maxError))
        .set("l2_error", *summary.l2Error)
        .set("h1d_error", *summary.h1dError);
  }
  Json warnings = Json::list();
  for (const std::string& warning : summary.warnings) warnings.append(warning);
  json.set("warnings", std::move(warnings))
      .set("initial", rowOf(solved.columns, solved.row(solved.mesh().front())))
      .set("final", rowOf(solved.columns, solved.row(solved.mesh().back())))
      .set("status", "ok");
  return json;
}

void writeRows(SolvedScene& solved, CsvWriter& table) {
  solved.forEachRowTime([&](double time) {
    if (interrupted()) throw Error(Failure::Interrupted, fmt::format("interrupted at t = {:.6g}", time));
    table.row(solved.row(time));
  });
}

void solve(const Invocation& call) {
  Results results(call);
  SolveRequest request = solveRequestOf(call);
  request.columns = call.items("columns");
  std::unique_ptr<SolvedScene> solved;
  {
    Progress progress;
    request.keepGoing = [&](const std::string& stage) { return progress(stage); };
    solved = solveScene(call.document, request);
  }
  const BoundarySummary& summary = solved->summary;
  if (!summary.choice.empty() && !results.wantsSummary()) {
    tell(fmt::format("Solved by {} on {} intervals, because {}.", summary.method, summary.intervals,
                     summary.choice));
  }
  warn(summary.warnings);
  try {
    if (results.wantsTable()) writeRows(*solved, results.table(solved->columns));
  } catch (const Error& error) {
    results.abandon(error);
  }
  results.finish(results.wantsSummary() ? summaryOf(*solved) : Json());
}

}  // namespace

Command solveCommand() {
  return {"solve", "Solve a boundary value problem: equations, or a mechanism with conditions",
          resultOptions() + columnOptions() + setOptions() + solverOptions(), solve};
}

}  // namespace vinculum::app
