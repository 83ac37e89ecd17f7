#include "ui/session/scene.h"

#include <fmt/core.h>

#include <filesystem>
#include <unordered_set>

#include "core/symbolic/calculus.h"
#include "core/text.h"
#include "mechanics/bvp/boundary_scene.h"
#include "mechanics/simulation/start.h"

namespace vinculum::ui {
namespace {

constexpr int solutionIntervals = 1000, glimpseFrames = 400;
constexpr std::size_t mostCurves = 12;

/// Where the scene gives no range, a quarter to twice the value will do for a mass and for a length alike.
Slider withRange(Slider slider, std::optional<double> minimum, std::optional<double> maximum) {
  const double value = slider.value;
  slider.minimum = minimum.value_or(value == 0 ? -1 : std::min(value / 4, value * 2));
  slider.maximum = maximum.value_or(value == 0 ? 1 : std::max(value / 4, value * 2));
  slider.minimum = std::min(slider.minimum, value);
  slider.maximum = std::max(slider.maximum, value);
  if (slider.whole) slider.minimum = std::ceil(slider.minimum);
  return slider;
}

std::vector<Slider> slidersOf(const System& system) {
  const Model& model = system.model();
  std::unordered_set<std::uint32_t> rebuilds;
  for (auto parameter = model.parameters.rbegin(); parameter != model.parameters.rend(); ++parameter) {
    if (!parameter->structural && !rebuilds.contains(parameter->symbol.id())) continue;
    rebuilds.insert(parameter->symbol.id());
    for (const Expr used : variablesOf(parameter->definition)) rebuilds.insert(used.id());
  }
  std::vector<Slider> sliders;
  for (const Parameter& parameter : model.parameters) {
    const auto bound = [&](Expr given) {
      return given ? std::optional(model.scope->valueOf(given)) : std::nullopt;
    };
    const auto isWhole = [](double x) { return x == std::round(x); };
    Slider slider{parameter.name, parameter.unit, system.parameters()[sliders.size()]};
    const std::optional<double> minimum = bound(parameter.minimum), maximum = bound(parameter.maximum);
    slider.rebuilds = rebuilds.contains(parameter.symbol.id());
    slider.whole = parameter.structural && parameter.unit.empty() && isWhole(slider.value) &&
                   slider.value >= 1 && isWhole(minimum.value_or(0)) && maximum.value_or(2) >= 2;
    sliders.push_back(withRange(slider, minimum, maximum));
  }
  return sliders;
}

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
  return solution;
}

void solve(Scene& scene, const std::function<bool()>& keepGoing) {
  const auto solved = solveScene(
      scene.document,
      {.overrides = scene.overrides, .keepGoing = [&](const std::string&) { return keepGoing(); }});
  scene.name = solved->name;
  scene.description = solved->description;
  scene.system = solved->system;
  scene.warnings = solved->summary.warnings;
  for (const SolvedScene::Slider& given : solved->parameters) {
    const auto bound = [&](double x) {
      return given.minimum < given.maximum ? std::optional(x) : std::nullopt;
    };
    scene.sliders.push_back(withRange({given.name, given.unit, given.value, 0, 0, true}, bound(given.minimum),
                                      bound(given.maximum)));
  }
  Solution& solution = scene.solution.emplace(tabulate(*solved));
  if (!scene.system) return;
  const auto parameters = std::make_shared<const std::vector<double>>(scene.system->parameters());
  for (std::size_t i = 0; i < solution.times.size(); ++i) {
    const Frame frame = solved->frame(solution.times[i]);
    solution.rows.add(frame, parameters);
    if (i % (solution.times.size() / glimpseFrames + 1) == 0) scene.glimpse.push_back(frame);
  }
}

void warnOfMeshes(Scene& scene) {
  for (const Shape& shape : scene.system->model().shapes) {
    if (shape.kind != Shape::Kind::Mesh) continue;
    const std::string ending = lowerCase(std::filesystem::path(shape.file).extension().string());
    std::error_code ignored;
    if (std::filesystem::is_regular_file(shape.file, ignored) &&
        (ending == ".stl" || ending == ".obj" || ending == ".ply"))
      continue;
    scene.warnings.push_back(
        fmt::format("there is no STL, OBJ or PLY file {}; a small box stands in for each such mesh",
                    inQuotes(shape.file)));
    return;
  }
}

void prepareRun(Scene& scene) {
  scene.system = std::make_shared<const System>(buildModel(scene.document, scene.overrides));
  const Model& model = scene.system->model();
  scene.name = model.name;
  scene.description = model.description;
  scene.sliders = slidersOf(*scene.system);
  scene.warnings = model.warnings;
  for (std::string& warning :
       findStart(*scene.system, scene.system->parameters(), model.settings.start).warnings)
    scene.warnings.push_back(std::move(warning));
  scene.glimpse = glimpse(scene.system, glimpseFrames, 0.3);
}

}  // namespace

std::shared_ptr<const Scene> loadScene(Document document, std::vector<Override> overrides,
                                       const std::function<bool()>& keepGoing) {
  auto scene = std::make_shared<Scene>();
  scene->document = std::move(document);
  scene->overrides = std::move(overrides);
  parseDocument(scene->document);
  if (isBoundaryScene(scene->document))
    solve(*scene, keepGoing);
  else
    prepareRun(*scene);
  if (scene->name.empty()) scene->name = scene->document.name.substr(scene->document.name.rfind('/') + 1);
  if (scene->system)
    scene->survey = survey(*scene->system, scene->placer.emplace(*scene->system), scene->glimpse);
  if (scene->system) warnOfMeshes(*scene);
  return scene;
}

std::vector<bool> setsOnlyTheStart(const System& system) {
  const auto lock = system.lockGraph();
  const Model& model = system.model();
  std::vector<Expr> laws{model.lagrangian, model.hamiltonian, model.dissipation}, start;
  for (const auto* constraints : {&model.holonomic, &model.nonholonomic})
    for (const Constraint& constraint : *constraints) laws.push_back(constraint.expression);
  for (const Constraint& rate : model.initialRates) start.push_back(rate.expression);
  for (const Coordinate& coordinate : model.coordinates) {
    laws.push_back(coordinate.force);
    start.insert(start.end(),
                 {coordinate.initialPosition, coordinate.initialVelocity, coordinate.initialMomentum});
  }
  const auto parametersIn = [&](std::vector<Expr> roots) {
    std::erase(roots, Expr());
    std::unordered_set<std::uint32_t> used;
    for (const Expr variable : variablesOf(roots)) used.insert(variable.id());
    for (auto parameter = model.parameters.rbegin(); parameter != model.parameters.rend(); ++parameter)
      if (used.contains(parameter->symbol.id()))
        for (const Expr inner : variablesOf(parameter->definition)) used.insert(inner.id());
    return used;
  };
  const auto inLaws = parametersIn(laws), inStart = parametersIn(start);
  std::vector<bool> result;
  for (const Parameter& parameter : model.parameters)
    result.push_back(inStart.contains(parameter.symbol.id()) && !inLaws.contains(parameter.symbol.id()));
  return result;
}

}  // namespace vinculum::ui
