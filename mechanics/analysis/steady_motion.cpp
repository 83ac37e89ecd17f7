#include "mechanics/analysis/steady_motion.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/linear/decompositions.h"
#include "core/linear/dense_lu.h"
#include "mechanics/analysis/equilibrium.h"
#include "mechanics/analysis/turning_frames.h"

namespace vinculum {
namespace {

// Defects, as fractions of the terms that should cancel.
constexpr double exactlySteady = 1e-12;
constexpr double nearlySteady = 1e-6;  // a start typed to six digits
constexpr double staysSteady = 1e-5;

Matrix stacked(const Matrix& top, const Matrix& bottom) {
  Matrix result(top.rows() + bottom.rows(), top.columns());
  result.setBlock(0, 0, top);
  result.setBlock(top.rows(), 0, bottom);
  return result;
}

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

void complete(Steady& steady) {
  steady.pace = paceOf(steady.equations);
  steady.small = smallMotions(steady.equations, steady.pace);
}

}  // namespace

Steady steadyRest(Lineariser& linearise, const Motion& rest) {
  Steady steady{rest, Matrix(rest.q.rows(), rest.q.rows()), linearise(rest)};
  complete(steady);
  return steady;
}

Steady findSteadyMotion(Lineariser& linearise, const System& system, std::span<const double> parameters,
                        const Frame& frame, double span) {
  const Model& model = system.model();
  const std::vector<double>& weights = linearise.weights();
  const Motion start = linearise.motionOf(frame);
  bool steadyAtFirst = false;
  for (auto& [turning, note] : turningFrames(system, parameters, frame)) {
    for (int j = 0; j < turning.columns(); ++j) {
      for (int i = 0; i < turning.rows(); ++i) turning(i, j) *= weights[i] / weights[j];
    }
    Steady steady{{start.time, start.q, start.v, turning * start.v}, turning};
    steady.equations = linearise(steady.motion);
    const double defect = defectOf(steady.equations, paceOf(steady.equations));
    if (!(defect <= nearlySteady)) continue;
    steadyAtFirst = true;
    complete(steady);
    if (!persists(linearise, steady, span)) continue;
    if (!note.empty()) steady.warnings.push_back(note);
    if (defect > exactlySteady) {
      steady.warnings.push_back(
          fmt::format("The start is only nearly steady, so the modes are approximate: {:.1e} of the forces "
                      "is unbalanced, most of it on {}.",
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

}  // namespace vinculum
