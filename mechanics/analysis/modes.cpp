#include "mechanics/analysis/modes.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "core/linear/decompositions.h"
#include "core/symbolic/lists.h"
#include "mechanics/analysis/equilibrium.h"
#include "mechanics/analysis/steady_motion.h"
#include "mechanics/start/start.h"
#include "mechanics/system/compiled_mechanism.h"

namespace vinculum {
namespace {

// Of the fastest rate in the mechanism: what is slower cannot be told from zero.
constexpr double neutral = 2e-13;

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

/// Whether the argument of an abs, sign, min, max or comparison is 0 at the base.
bool liesOnAKink(const System& system, std::span<const double> parameters, const Frame& base) {
  const auto lock = system.lockGraph();
  const MixedDae& dae = system.equations();
  std::vector<Expr> functions;
  for (const Switch& one : system.compiled().motion->switches()) functions.push_back(one.function);
  const std::vector<Expr> state = joined({dae.y, dae.z, dae.lambda, dae.psi});
  std::vector<double> values;
  for (const auto* part :
       {&base.position, system.model().hamiltonian ? &base.momentum : &base.velocity, &base.multiplier}) {
    values.insert(values.end(), part->begin(), part->end());
  }
  values.push_back(base.time);
  values.insert(values.end(), parameters.begin(), parameters.end());
  const std::vector<Sized> sizes =
      TermSizes(functions, joined({state, {system.model().graph->time()}, dae.parameters}))(values);
  // A switch of time alone has no row here.
  return std::ranges::any_of(jacobian(functions, state).rows,
                             [&](int row) { return std::abs(sizes[row].value) <= 1e-12 * sizes[row].size; });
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
    steady =
        steadyRest(linearise, findEquilibrium(linearise, system.model(), linearise.motionOf(result.base)));
    result.base = findStartNear(system, parameters, linearise.frameOf(steady.motion)).frame;
    if (system.compiled().motion->dependsOnTime()) {
      result.warnings.push_back(fmt::format(
          "The scene depends on time; the rest and its modes are those with t held at {}.", options.time));
    }
  } else {
    steady = findSteadyMotion(linearise, system, parameters, result.base, options.end - options.time);
    result.warnings.insert(result.warnings.end(), steady.warnings.begin(), steady.warnings.end());
  }
  if (liesOnAKink(system, parameters, result.base)) {
    result.warnings.emplace_back(
        "This state lies on a kink (an abs, sign, min, max or if), where small motions need not be "
        "linear. The modes leave out any jump there, and may hold on one side of it only.");
  }
  result.modes = modesOf(steady, linearise.weights());
  return result;
}

}  // namespace vinculum
