#include "mechanics/bvp/mechanism_scene.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numbers>

#include "core/bvp/form.h"
#include "core/bvp/solve.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"
#include "mechanics/bvp/equation_scene.h"
#include "mechanics/bvp/mechanism_problem.h"
#include "mechanics/bvp/motion_guesses.h"
#include "mechanics/bvp/reading.h"
#include "mechanics/bvp/redundant_constraints.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/simulation/simulation.h"
#include "mechanics/system/columns.h"
#include "mechanics/system/messages.h"
#include "mechanics/system/probe.h"

namespace vinculum {
namespace {

// The conditions' dense matrices grow with the square of this, and the time with its cube.
constexpr std::size_t mostCoordinates = 500;

std::shared_ptr<const System> systemOf(const Document& document, const SolveRequest& request) {
  auto system = std::make_shared<System>(buildModel(document, request.overrides));
  refuseSwitching(*system, "solve");
  if (document.root.find("conditions") == nullptr) {
    throw Error(Failure::Input,
                "the scene has no 'conditions' to solve for; add 'interval: [0, PERIOD]' and 'conditions: "
                "periodic', or conditions at both ends, or use 'vinculum run'");
  }
  if (system->model().coordinates.size() > mostCoordinates) {
    throw Error(Failure::Input, fmt::format("'solve' takes up to {} coordinates, and this mechanism has {}",
                                            mostCoordinates, system->model().coordinates.size()));
  }
  return system;
}

std::function<bool()> whileSimulating(const SolveRequest& request) {
  return [&] { return !request.keepGoing || request.keepGoing("simulating, for a first guess"); };
}

struct MechanismScene {
  MechanismScene(const Document& document, const SolveRequest& request)
      : system(systemOf(document, request)),
        settings(readSolverSettings(document.root, *system->model().scope, request.solverKeys)),
        start(findStart(*system, system->parameters(), settings.start)),
        mechanism(*system, constraintsToDrop(system, start, settings.end, whileSimulating(request)),
                  settings.start, settings.end) {
    TypedConditions conditions(*system->model().scope);
    conditions.read(document.root);
    conditions.addTo(mechanism.problem, [&](Expr expression) { return mechanism.translate(expression); });
    mechanism.problem.acceptsFamily = conditions.isPeriodic() && conditions.equations().empty();
    if (settings.linearize) mechanism.linearise(start.frame);
  }

  std::shared_ptr<const System> system;
  SolverSettings settings;
  Start start;
  MechanismProblem mechanism;
};

bvp::Solution solveFromGuesses(const MechanismScene& scene, const SolveRequest& request) {
  bvp::Problem problem = scene.mechanism.problem;
  std::optional<Error> failure;
  for (const auto& guesses : guessMotions(scene.system, scene.mechanism, scene.start.frame,
                                          !scene.settings.linearize, whileSimulating(request))) {
    problem.curves = guesses.curves;
    problem.windings = guesses.windings;
    try {
      return bvp::solve(problem, scene.settings.options, request.keepGoing);
    } catch (const Error& error) {
      if (error.failure() != Failure::Numerics) throw;
      if (!failure) failure = error;
    }
  }
  throw Error(*failure);
}

// Velocities, momenta, accelerations, the energy, the power, and the constraints at two levels.
std::vector<Expr> frameQuantities(const MechanismProblem& mechanism) {
  const MixedDae& dae = mechanism.system.equations();
  return joined({dae.v,
                 dae.p,
                 timeDerivatives(dae.v),
                 {dae.monitor, mechanism.translate(dae.integrandF + dae.integrandR)},
                 dae.g,
                 hiddenConstraints(dae),
                 dae.k});
}

class SolvedMechanism : public SolvedScene {
public:
  SolvedMechanism(const Document& document, const SolveRequest& request)
      : scene_(document, request),
        chosen_(chooseColumns(*scene_.system, request.columns)),
        probe_(*scene_.system, expressionsOf(chosen_)),
        exact_(readExact(document.root, *scene_.system->model().scope,
                         scene_.mechanism.problem.system.unknowns)),
        solution_(solveFromGuesses(scene_, request)),
        form_(bvp::typedForm(solution_.problem())),
        quantities_(solution_.problem(), frameQuantities(scene_.mechanism),
                    bvp::jetVariables(form_.system.unknowns), false),
        rule_(gaussRule(solution_.summary().stages + 1)) {
    system = scene_.system;
    describeScene(document, *system->model().scope, *this);
    columns = namesOf(chosen_);
    periodic = solution_.problem().periodic;
    sample = scene_.settings.sample;
    summary = solution_.summary();
    bvp::measureErrors(solution_, exact_, summary);

    balances_.push_back(quantitiesAt(mesh().front())[3 * count()]);
    for (std::size_t i = 1; i < mesh().size(); ++i)
      balances_.push_back(balances_.back() + work(mesh()[i - 1], mesh()[i]));
    findZeros();
    checkRedundantConstraints();
    warnOfJumps();
    warnOfTurnsAndGrowth();
  }

  const std::vector<double>& mesh() const override { return solution_.mesh(); }
  std::vector<double> row(double time) override { return probe_(frame(time)); }

  Frame frame(double time) override {
    Frame result = frameAsSolved(time);
    const auto before = std::upper_bound(mesh().begin() + 1, mesh().end(), time) - 1;
    result.energyError = result.energy - balances_[before - mesh().begin()] - work(*before, time);
    // Redundant constraints share their load as they do in a run.
    if (!scene_.start.redundant.empty() && !scene_.settings.linearize) {
      result.multiplier = findStartNear(*system, system->parameters(), result).frame.multiplier;
    }
    return result;
  }

private:
  std::size_t count() const { return scene_.system->model().coordinates.size(); }

  const std::vector<double>& quantitiesAt(double time) {
    return quantities_(time, form_.pointOf(solution_(time)));
  }

  double work(double from, double to) {
    double sum = 0;
    for (std::size_t j = 0; j < rule_.nodes.size() && to != from; ++j) {
      const double time = std::lerp(from, to, static_cast<double>(rule_.nodes[j]));
      sum += static_cast<double>(rule_.weights[j]) * quantitiesAt(time)[3 * count() + 1];
    }
    return sum * (to - from);
  }

  Frame frameAsSolved(double time) {
    const bvp::Jet jet = solution_(time);
    std::span<const double> values = quantities_(time, form_.pointOf(jet));
    Frame result{time};
    for (std::size_t i = 0; i < count(); ++i) {
      const double position = jet(static_cast<int>(i), 0);
      result.position.push_back(std::abs(position) < zeros_[i] ? 0 : position);
    }
    for (auto* part : {&result.velocity, &result.momentum, &result.acceleration}) {
      part->assign(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(count()));
      values = values.subspan(count());
    }
    const std::size_t holonomic = system->model().holonomic.size();
    result.energy = values[0];
    result.driftPosition = largestMagnitude(values.subspan(2, holonomic));
    result.driftVelocity = largestMagnitude(values.subspan(2 + holonomic));
    result.multiplier.resize(scene_.start.frame.multiplier.size());
    int unknown = jet.unknowns() - static_cast<int>(scene_.mechanism.multipliers.size());
    for (const int c : scene_.mechanism.multipliers) result.multiplier[c] = jet(unknown++, 0);
    return result;
  }

  // Where every position should be zero, their rounding errors make a pose that no small move puts on
  // redundant constraints.
  void findZeros() {
    constexpr double rounding = 1e-14;
    if (scene_.start.redundant.empty()) return;
    for (const double time : mesh()) {
      const bvp::Jet jet = solution_(time);
      for (std::size_t i = 0; i < count(); ++i)
        zeros_[i] = std::max(zeros_[i], rounding * std::abs(jet(static_cast<int>(i), 0)));
    }
  }

  // A constraint that is redundant at the start, in a singular pose, need not stay so.
  void checkRedundantConstraints() {
    if (scene_.start.redundant.empty() || scene_.settings.linearize) return;
    for (const double time : mesh()) {
      const Frame solved = frameAsSolved(time);
      Frame moved = findStartNear(*system, system->parameters(), solved).frame;
      for (std::size_t i = 0; i < count(); ++i) moved.position[i] -= solved.position[i];
      const double allowed = (1e-7 + 100 * summary.errorEstimate) * largestMagnitude(solved.position);
      if (largestMagnitude(moved.position) <= allowed + 1e-12) continue;
      throw Error(Failure::Numerics,
                  fmt::format("at t = {:.6g} the motion that was found breaks a constraint that is redundant "
                              "at the start; start the scene away from a singular pose",
                              time));
    }
  }

  void warnOfJumps() {
    if (const std::optional<double> time = bvp::firstJump(solution_, system->equations().p)) {
      summary.warnings.push_back(
          fmt::format("a mass jumps at t = {:.6g}, and this motion keeps its velocity there, not its "
                      "momentum; smooth the jump with tanh",
                      *time));
    }
  }

  void warnOfTurnsAndGrowth() {
    const std::vector<bvp::Winding>& windings = solution_.problem().windings;
    for (std::size_t i = 0; i < windings.size(); ++i) {
      const double turns = std::round(windings[i].offset / (2 * std::numbers::pi));
      if (turns != 0)
        summary.turns.emplace_back(system->model().coordinates[i].name, static_cast<int>(turns));
    }
    if (summary.largestFloquetMultiplier > 1.001) {
      summary.warnings.push_back(
          fmt::format("this periodic motion is unstable: a disturbance grows {:.4g} times each period, so a "
                      "run will not settle on it",
                      *summary.largestFloquetMultiplier));
    }
  }

  MechanismScene scene_;
  std::vector<Column> chosen_;
  Probe probe_;
  std::vector<Expr> exact_;
  bvp::Solution solution_;
  bvp::Form form_;
  bvp::PointFunction quantities_;
  QuadratureRule rule_;
  std::vector<double> zeros_ = std::vector<double>(count());  // by coordinate: a smaller position is zero
  std::vector<double> balances_;  // at the mesh points: the first energy, and the work done since
};

}  // namespace

std::unique_ptr<SolvedScene> solveMechanism(const Document& document, const SolveRequest& request) {
  const auto begun = std::chrono::steady_clock::now();
  auto solved = std::make_unique<SolvedMechanism>(document, request);
  const std::chrono::duration<double> all = std::chrono::steady_clock::now() - begun;
  solved->summary.setupSeconds = all.count() - solved->summary.seconds;
  return solved;
}

ProblemOutline outlineMechanism(const Document& document, const SolveRequest& request) {
  MechanismScene scene(document, request);
  bvp::Problem& problem = scene.mechanism.problem;
  problem.curves = guessMotions(scene.system, scene.mechanism, scene.start.frame, false, {}).front().curves;
  return outlineOf(problem, scene.settings.options);
}

}  // namespace vinculum
