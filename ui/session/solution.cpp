#include "ui/session/solution.h"

#include <fmt/format.h>

#include <cmath>

#include "mechanics/bvp/boundary_scene.h"

namespace vinculum::ui {
namespace {

constexpr int solutionIntervals = 1000;
constexpr std::size_t mostCurves = 12;

std::string summarise(const BoundarySummary& summary) {
  std::string text = fmt::format("Solved by {} with {} stages on {} interval{}, in {:.1f} ms.",
                                 summary.method, summary.stages, summary.intervals,
                                 summary.intervals == 1 ? "" : "s", 1e3 * summary.seconds);
  double error = -1;
  for (const auto& [name, largest] : summary.maxError) error = std::max(error, largest);
  if (error >= 0)
    text += fmt::format(" The largest error is {:.1e}.", error);
  else if (summary.errorEstimate > 0)
    text += fmt::format(" The relative error is about {:.0e}.", summary.errorEstimate);
  if (const auto multiplier = summary.largestFloquetMultiplier)
    text += fmt::format(" The largest Floquet multiplier is {:.3g}.", *multiplier);
  return text;
}

}  // namespace

Solution tabulate(SolvedScene& solved) {
  Solution solution;
  solution.mesh = solved.mesh();
  solution.periodic = solved.periodic;
  const std::vector<double>& mesh = solution.mesh;
  solution.summary = summarise(solved.summary);

  // Points in each interval, so that a thin layer that the mesh resolves is drawn too.
  const auto intervals = static_cast<int>(mesh.size()) - 1;
  const int stride = std::max(1, intervals / (4 * solutionIntervals));
  for (int i = 0; i < intervals; i += stride) {
    const double from = mesh[i], to = mesh[std::min(i + stride, intervals)];
    const int pieces =
        std::max(4, static_cast<int>(solutionIntervals * (to - from) / (mesh.back() - mesh[0])));
    for (int k = 0; k < pieces; ++k)
      solution.times.push_back(std::lerp(from, to, static_cast<double>(k) / pieces));
  }
  solution.times.push_back(mesh.back());

  const std::size_t count =
      solved.system ? solved.system->model().coordinates.size() : solved.columns.size() - 1;
  for (std::size_t i = 0; i < std::min(count, mostCurves); ++i)
    solution.names.push_back(solved.system ? solved.system->model().coordinates[i].name
                                           : solved.columns[i + 1]);
  const auto table = [&](const std::vector<double>& times) {
    std::vector<std::vector<double>> curves(solution.names.size());
    for (const double time : times) {
      const std::vector<double> row = solved.system ? solved.frame(time).position : solved.row(time);
      for (std::size_t i = 0; i < curves.size(); ++i) curves[i].push_back(row[solved.system ? i : i + 1]);
    }
    return curves;
  };
  solution.curves = table(solution.times);
  solution.atMesh = table(mesh);
  if (solved.system) {
    const auto parameters = std::make_shared<const std::vector<double>>(solved.system->parameters());
    for (const double time : solution.times) solution.rows.add(solved.frame(time), parameters);
  }
  return solution;
}

}  // namespace vinculum::ui
