#include "mechanics/analysis/modes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <tuple>

#include "mechanics/analysis/equilibrium.h"
#include "mechanics/analysis/linearisation.h"
#include "mechanics/analysis/turning_frames.h"
#include "mechanics/simulation/start.h"

namespace vinculum {
namespace {

// Defects, as fractions of the terms that should cancel.
constexpr double exactlySteady = 1e-12;
constexpr double nearlySteady = 1e-6;  // a start typed to six digits
constexpr double staysSteady = 1e-5;
// Of the fastest rate in the mechanism: what is slower cannot be told from zero.
constexpr double neutral = 2e-13;

Matrix stacked(const Matrix& top, const Matrix& bottom) {
  Matrix result(top.rows() + bottom.rows(), top.columns());
  result.setBlock(0, 0, top);
  result.setBlock(top.rows(), 0, bottom);
  return result;
}

Matrix blockDiagonal(const Matrix& first, const Matrix& second) {
  Matrix result(first.rows() + second.rows(), first.columns() + second.columns());
  result.setBlock(0, 0, first);
  result.setBlock(first.rows(), first.columns(), second);
  return result;
}

/// Small motions (δq, δv / pace) on the constraints; the pace makes the two halves alike in size.
struct SmallMotions {
  Matrix basis;        // as columns
  Matrix coordinates;  // a left inverse of the basis
  Matrix rates;        // of each column, in fixed axes
};

/// About the fastest rate at which the mechanism responds.
double paceOf(const Linearisation& at) {
  const double pace =
      std::sqrt(largestMagnitude(at.force.dq.values())) + largestMagnitude(at.velocity.dq.values());
  if (pace > 0) return pace;
  const double damping = largestMagnitude(at.force.dv.values());
  return damping > 0 ? damping : 1;
}

SmallMotions smallMotions(const Linearisation& at, double pace) {
  const Matrix& free = at.freeVelocities;
  const int count = free.rows(), positions = at.freePositions.columns(), size = positions + free.columns();
  // The least change of the velocities, or of the accelerations, that cancels a violation of their
  // constraints.
  const auto cancelling = [&](const Matrix& violation) {
    if (violation.values().empty()) return Matrix(count, size);
    return leastSquares(at.velocity.dv, -1 * violation, redundancyThreshold);
  };

  Matrix q(count, size), v(count, size);
  q.setBlock(0, 0, at.freePositions);
  v.setBlock(0, positions, pace * free);
  v = v + cancelling(at.velocity.dq * q);
  Matrix a = cancelling(at.acceleration.dq * q + at.acceleration.dv * v);
  // Along the free velocities the change of the reactions does no work, and drops out.
  Matrix freeAccelerations = -1 * (free.transposed() * (at.force.dq * q + at.force.dv * v + at.force.da * a));
  if (free.columns() > 0) {
    DenseLu inertia;
    if (!inertia.factor(free.transposed() * at.force.da * free)) {
      throw Error(Failure::Numerics, "a motion that the constraints allow has no inertia in this pose");
    }
    inertia.solve(freeAccelerations);
    a = a + free * freeAccelerations;
  }
  return {stacked(q, 1 / pace * v), blockDiagonal(at.freePositions, free).transposed(),
          stacked(v, 1 / pace * a)};
}

/// exp(C τ) and its integral from 0 to τ, by their series, for |C| τ of about 1 or less.
std::pair<Matrix, Matrix> turnAndSweep(const Matrix& turning, double duration) {
  Matrix term = Matrix::identity(turning.rows()), turn = term, sweep = duration * term;
  for (int k = 1; k < 40 && norm(turning) * norm(term) > 1e-18 / duration; ++k) {
    term = duration / k * (turning * term);
    turn = turn + term;
    sweep = sweep + duration / (k + 1) * term;
  }
  return {turn, sweep};
}

/// A motion that is steady in turning axes, with its small motions.
struct Steady {
  Motion motion;
  Matrix turning;  // on the weighted coordinates
  Linearisation equations;
  double pace = 1;
  SmallMotions small;

  void complete() {
    pace = paceOf(equations);
    small = smallMotions(equations, pace);
  }
};

double defectOf(const Linearisation& at, double pace) {
  // A constraint with one term has nothing to cancel against, so its defect is also weighed against the
  // others.
  const double size =
      at.force.size + at.acceleration.size + pace * at.velocity.size + pace * pace * at.position.size;
  const double gap =
      norm(at.acceleration.value) + pace * norm(at.velocity.value) + pace * pace * norm(at.position.value);
  return at.force.defect() + (gap == 0 ? 0 : gap / size);
}

/// Whether the motion, carried on for a while, still solves the equations and has the same small motions.
bool persists(Lineariser& linearise, const Steady& steady, double span) {
  const double turnRate = largestMagnitude(steady.turning.values());
  const double horizon = std::min(std::isfinite(span) ? span : 10 / steady.pace, 1 / turnRate);
  for (const double fraction : {0.0137, 0.382, 0.941}) {  // in no simple ratio to any period
    const auto [turn, sweep] = turnAndSweep(steady.turning, fraction * horizon);
    const Motion& now = steady.motion;
    const Linearisation later =
        linearise({now.time + fraction * horizon, now.q + sweep * now.v, turn * now.v, turn * now.a});
    if (!(defectOf(later, steady.pace) <= staysSteady)) return false;
    const SmallMotions small = smallMotions(later, steady.pace);
    const Matrix turnBoth = blockDiagonal(turn, turn);
    const Matrix change =
        small.rates * (small.coordinates * (turnBoth * steady.small.basis)) - turnBoth * steady.small.rates;
    if (!(norm(change) <= staysSteady * (norm(steady.small.rates) + steady.pace))) return false;
  }
  return true;
}

Steady steadyStart(Lineariser& linearise, const System& system, std::span<const double> parameters,
                   const ModeOptions& options, Modes& result) {
  const Model& model = system.model();
  const std::vector<double>& weights = linearise.weights();
  const Motion start = linearise.motionOf(result.base);
  bool steadyAtFirst = false;
  for (auto& [turning, note] : turningFrames(system, parameters, result.base)) {
    for (int j = 0; j < turning.columns(); ++j) {
      for (int i = 0; i < turning.rows(); ++i) turning(i, j) *= weights[i] / weights[j];
    }
    Steady steady{{start.time, start.q, start.v, turning * start.v}, turning};
    steady.equations = linearise(steady.motion);
    const double defect = defectOf(steady.equations, paceOf(steady.equations));
    if (!(defect <= nearlySteady)) continue;
    steadyAtFirst = true;
    steady.complete();
    if (!persists(linearise, steady, options.end - options.time)) continue;
    if (!note.empty()) result.warnings.push_back(note);
    if (defect > exactlySteady) {
      result.warnings.push_back(
          fmt::format("The start is only nearly steady, so the modes are approximate: {:.1e} of the forces "
                      "is unbalanced, most "
                      "of it on {}.",
                      defect, largestCoordinate(model, start.a - steady.motion.a)));
    }
    return steady;
  }

  std::string cause = "the forces on it change as time goes on";
  if (!steadyAtFirst) cause = largestCoordinate(model, start.a) + " accelerates";
  throw Error(Failure::Input,
              fmt::format("the start is neither a rest nor a steady motion, so it has no modes: {}. Use "
                          "--equilibrium for the nearest rest, or --set to start in a steady motion",
                          cause));
}

/// The mode whose real and imaginary parts are the two columns, in weighted coordinates.
Mode modeOf(std::complex<double> eigenvalue, const Matrix& shape, const std::vector<double>& weights,
            double pace) {
  const int count = static_cast<int>(weights.size());
  const auto entry = [&](int row) { return std::complex(shape(row, 0), shape(row, 1)); };
  // A neutral mode may be a pure change of velocity.
  const int first = norm(shape.block(0, 0, count, 2)) > 1e-10 * norm(shape) ? 0 : count;
  std::complex<double> heaviest = 0;
  double largest = 0;
  for (int i = 0; i < count; ++i) {
    if (std::abs(entry(first + i)) > std::abs(heaviest)) heaviest = entry(first + i);
    largest = std::max(largest, std::abs(entry(first + i)) / weights[i] * (first == 0 ? 1 : pace));
  }
  const std::complex<double> factor = std::abs(heaviest) / heaviest / largest;
  Mode mode{eigenvalue};
  for (int i = 0; i < count; ++i) {
    mode.position.push_back(factor * entry(i) / weights[i]);
    mode.velocity.push_back(factor * entry(count + i) * pace / weights[i]);
  }
  return mode;
}

std::vector<Mode> modesOf(const Steady& steady, const std::vector<double>& weights) {
  const SmallMotions& small = steady.small;
  Matrix reduced =
      small.coordinates * (small.rates - blockDiagonal(steady.turning, steady.turning) * small.basis);
  const double negligible = neutral * (steady.pace + largestMagnitude(reduced.values()));

  // Zero eigenvalues come in Jordan chains (a change of heading makes the position drift), which an
  // eigensolver would split by a root of the rounding. So they are deflated first, one null space after
  // another.
  std::vector<Mode> modes;
  Matrix remaining = small.basis;
  std::vector<Matrix> lifts;  // each takes an eigenvector, times its eigenvalue, back through one deflation
  while (reduced.rows() > 0) {
    const auto [kept, null] = subspacesOf(reduced, negligible);
    if (null.columns() == 0) break;
    const Matrix shapes = remaining * null;
    for (int j = 0; j < shapes.columns(); ++j) {
      Matrix shape(shapes.rows(), 2);
      shape.setBlock(0, 0, shapes.block(0, j, shapes.rows(), 1));
      modes.push_back(modeOf(0, shape, weights, steady.pace));
    }
    lifts.insert(lifts.begin(), reduced * kept);
    reduced = kept.transposed() * lifts.front();
    remaining = remaining * kept;
  }

  const auto cleaned = [&](double part) { return std::abs(part) <= negligible ? 0 : part; };
  const auto [values, vectors] = eigensystem(reduced);
  for (std::size_t k = 0; k < values.size(); ++k) {
    Matrix shape(reduced.rows(), 2);
    for (int i = 0; i < reduced.rows(); ++i) {
      shape(i, 0) = vectors[k][i].real();
      shape(i, 1) = vectors[k][i].imag();
    }
    for (const Matrix& lift : lifts) shape = lift * shape;
    modes.push_back(modeOf({cleaned(values[k].real()), cleaned(values[k].imag())}, small.basis * shape,
                           weights, steady.pace));
  }
  std::ranges::stable_sort(modes, {}, [](const Mode& mode) {
    return std::tuple(std::abs(mode.eigenvalue), -mode.eigenvalue.real());
  });
  return modes;
}

bool dependsOnTime(const System& system) {
  const auto lock = system.lockGraph();
  const MixedDae& dae = system.equations();
  const Expr time = system.model().graph->time();
  return std::ranges::any_of(std::array{&dae.v, &dae.p, &dae.f, &dae.g, &dae.k},
                             [&](const std::vector<Expr>* list) {
                               return dependsOn(*list, {&time, 1});
                             });
}

}  // namespace

double Mode::frequency() const {
  return std::abs(eigenvalue.imag()) / (2 * std::numbers::pi);
}

double Mode::dampingRatio() const {
  return eigenvalue.real() == 0 ? 0 : -eigenvalue.real() / std::abs(eigenvalue);
}

Modes findModes(const System& system, std::span<const double> parameters, const ModeOptions& options) {
  if (parameters.empty()) parameters = system.parameters();
  Start start = findStart(system, parameters, options.time);
  Modes result{.base = std::move(start.frame), .warnings = std::move(start.warnings)};
  Lineariser linearise(system, parameters, result.base);

  Steady steady;
  if (options.equilibrium) {
    steady.motion = findEquilibrium(linearise, system.model(), linearise.motionOf(result.base));
    steady.turning = Matrix(steady.motion.q.rows(), steady.motion.q.rows());
    steady.equations = linearise(steady.motion);
    steady.complete();
    result.base = findStartNear(system, parameters, linearise.frameOf(steady.motion)).frame;
    if (dependsOnTime(system)) {
      result.warnings.push_back(fmt::format(
          "The scene depends on time; the rest and its modes are those with t held at {}.", options.time));
    }
  } else {
    steady = steadyStart(linearise, system, parameters, options, result);
  }
  result.modes = modesOf(steady, linearise.weights());
  return result;
}

}  // namespace vinculum
