#include "mechanics/analysis/steady_motion.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/linear/dense_lu.h"
#include "mechanics/analysis/driven_frames.h"
#include "mechanics/analysis/equilibrium.h"
#include "mechanics/analysis/turning_frames.h"
#include "mechanics/system/compiled_mechanism.h"

namespace vinculum {
namespace {

// Defects, as fractions of the terms that should cancel.
constexpr double exactlySteady = 1e-12;
constexpr double nearlySteady = 1e-6;  // a start typed to six digits
constexpr double staysSteady = 1e-5;

// A row's rounding is that of its own terms, or this share of what the whole state could make of it.
constexpr double shareOfState = 1e-3;

/// The sets of coordinates that constraints, inertia or the turning axes tie together.
std::vector<Indices> tiedCoordinates(const Linearisation& at, const Matrix& turning) {
  const int count = turning.rows();
  Matrix constraints(at.velocity.dv.rows(), count);
  for (int j = 0; j < count; ++j) {
    for (int i = 0; i < constraints.rows(); ++i)
      constraints(i, j) = std::hypot(at.velocity.dq(i, j), at.velocity.dv(i, j));
  }
  return linkedColumns(count, {&constraints}, {&at.force.da, &turning});
}

/// About the fastest rate at which the coordinates respond.
double paceOf(const Linearisation& at, const Indices& coordinates) {
  const double pace = std::sqrt(largestMagnitude(rowsOf(at.force.dq, coordinates).values())) +
                      largestMagnitude(columnsOf(at.velocity.dq, coordinates).values());
  if (pace > 0) return pace;
  const double damping = largestMagnitude(rowsOf(at.force.dv, coordinates).values());
  return damping > 0 ? damping : 1;
}

/// Coordinates that act on one another share the pace of the fastest, which bounds their rounding. But those
/// whose own forces have no terms so large keep a slower one, or their stiffness would be lost beside the
/// others'.
std::vector<double> pacesOf(const Linearisation& at, const Matrix& turning) {
  const int count = turning.rows();
  const std::vector<Indices> tied = tiedCoordinates(at, turning);
  Matrix ties(static_cast<int>(tied.size()), count);
  for (int i = 0; i < ties.rows(); ++i) {
    for (const int j : tied[i]) ties(i, j) = 1;
  }
  std::vector<double> paces(count);
  for (const Indices& part : linkedColumns(count, {&ties}, {&at.force.dq, &at.force.dv})) {
    const double pace = paceOf(at, part);
    for (const int i : part) paces[i] = pace;
  }
  for (const Indices& group : tied) {
    double terms = 0;
    for (const int i : group) terms = std::max(terms, at.stiffnessTerms[i]);
    const double own = std::sqrt(terms) + largestMagnitude(columnsOf(at.velocity.dq, group).values());
    for (const int i : group) paces[i] = own > 0 ? std::min(paces[i], own) : paces[i];
  }
  return paces;
}

SmallMotions smallMotions(const Linearisation& at, const std::vector<double>& paces) {
  const Matrix& free = at.freeVelocities;
  const int count = free.rows(), positions = at.freePositions.columns(), size = positions + free.columns();
  // The least change of the velocities, or of the accelerations, that cancels a violation of their
  // constraints.
  const auto cancelling = [&](const Matrix& violation) {
    if (violation.values().empty()) return Matrix(count, size);
    return leastSquaresByBlock(at.velocity.dv, -1 * violation, redundancyThreshold);
  };

  Matrix q(count, size), v(count, size);
  q.setBlock(0, 0, at.freePositions);
  for (int j = 0; j < free.columns(); ++j) {
    for (int i = 0; i < count; ++i) v(i, positions + j) = paces[i] * free(i, j);
  }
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
  return {stacked(q, withRowsDivided(v, paces)), blockDiagonal(at.freePositions, free).transposed(),
          stacked(v, withRowsDivided(a, paces))};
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

/// How far a motion is from solving the equations: the worst over its parts, so that a stiff one hides no
/// other.
double defectOf(const Linearisation& at, const Motion& motion, const Matrix& turning) {
  if (std::isnan(norm(at.force.value))) return std::nan("");
  double worst = 0;
  for (const Indices& group : tiedCoordinates(at, turning)) {
    const Indices constraints = rowsUsing(at.velocity.dv, group);
    Indices holonomic = constraints;
    std::erase_if(holonomic, [&](int row) { return row >= at.position.value.rows(); });
    const auto own = [&](const Matrix& rows) { return norm(rowsOf(rows, group)); };
    const double pace = paceOf(at, group);
    const auto ofConstraints = [&](Matrix Equations::*column) {
      return norm(rowsOf(at.acceleration.*column, constraints)) +
             pace * norm(rowsOf(at.velocity.*column, constraints)) +
             pace * pace * norm(rowsOf(at.position.*column, holonomic));
    };
    const double forces =
        own(at.force.sizes) + shareOfState * (own(at.force.dq) * norm(motion.q) +
                                              own(at.force.dv) * norm(motion.v) + norm(motion.a));
    const double unbalanced = own(at.force.value), gap = ofConstraints(&Equations::value);
    // A constraint with one term has nothing to cancel against, so its defect is also weighed against the
    // others.
    worst = std::max(worst, (unbalanced == 0 ? 0 : unbalanced / forces) +
                                (gap == 0 ? 0 : gap / (forces + ofConstraints(&Equations::sizes))));
  }
  return worst;
}

/// Whether the motion, carried on for a while, still solves the equations and has the same small motions.
bool persists(Lineariser& linearise, const Steady& steady, double span) {
  const double turnRate = largestMagnitude(steady.turning.values());
  const double horizon =
      std::min(std::isfinite(span) ? span : 10 / std::ranges::min(steady.paces), 1 / turnRate);
  const std::vector<double> sizes = rowNorms(steady.small.rates);
  const double spread = std::sqrt(static_cast<double>(sizes.size()));
  for (const double fraction : {0.0137, 0.382, 0.941}) {  // in no simple ratio to any period
    const auto [turn, sweep] = turnAndSweep(steady.turning, fraction * horizon);
    const Motion& now = steady.motion;
    const Motion then{now.time + fraction * horizon, now.q + sweep * now.v, turn * now.v, turn * now.a};
    const Linearisation later = linearise(then);
    if (!(defectOf(later, then, steady.turning) <= staysSteady)) return false;
    const SmallMotions small = smallMotions(later, steady.paces);
    const Matrix turnBoth = blockDiagonal(turn, turn);
    const std::vector<double> changes = rowNorms(
        small.rates * (small.coordinates * (turnBoth * steady.small.basis)) - turnBoth * steady.small.rates);
    for (std::size_t i = 0; i < changes.size(); ++i) {
      if (!(changes[i] <= staysSteady * spread * (sizes[i] + steady.paces[i % steady.paces.size()])))
        return false;
    }
  }
  return true;
}

void complete(Steady& steady, const Model& model) {
  if (const std::optional<int> coordinate = steady.equations.infiniteBy) {
    throw Error(
        Failure::Input,
        fmt::format("small motions of {} are not linear here, so there are no modes: a force changes "
                    "infinitely fast with it, as sqrt(x) does at 0, or a spring's whose ends meet. Round "
                    "that off, or start elsewhere",
                    model.coordinates[*coordinate].name));
  }
  steady.paces = pacesOf(steady.equations, steady.turning);
  steady.small = smallMotions(steady.equations, steady.paces);
}

Steady restIn(const TurningFrame* axes, Lineariser& linearise, const Model& model, const Motion& start) {
  const int count = start.q.rows();
  const auto [rest, isDegenerate] = findEquilibrium(linearise, model, start, axes);
  Steady steady{rest, axes != nullptr ? axes->turning : Matrix(count, count), linearise(rest)};
  if (axes != nullptr) steady.warnings.push_back(axes->note);
  if (isDegenerate) {
    steady.warnings.emplace_back(
        "A stiffness vanishes at this rest, as that of x^3 or x^4 does at 0. Its rates are 0, whatever "
        "rounding "
        "makes of them, and do not tell whether the rest is stable.");
  }
  complete(steady, model);
  return steady;
}

}  // namespace

Steady findRest(Lineariser& linearise, const System& system, const Frame& frame, double span) {
  const Model& model = system.model();
  const Motion start = linearise.motionOf(frame);
  if (!system.compiled().motion->dependsOnTime()) return restIn(nullptr, linearise, model, start);

  std::optional<Steady> held;
  std::optional<Error> refusal;
  try {
    held = restIn(nullptr, linearise, model, start);
  } catch (const Error& error) {
    refusal = error;
  }
  std::string note = fmt::format(
      "The scene depends on time; the rest and its modes are those with t held at {}.", start.time);
  if (!held || !persists(linearise, *held, span)) {
    for (const TurningFrame& axes : drivenFrames(linearise, model, start)) {
      try {
        if (Steady steady = restIn(&axes, linearise, model, start); persists(linearise, steady, span))
          return steady;
      } catch (const Error&) {
        // These axes were only a guess.
      }
    }
    note +=
        " They do not last, nor do turning axes make them steady, so stability cannot be judged from them: "
        "shaking "
        "can upset a rest that seems stable, and hold up one that does not. Run the scene from near the "
        "rest.";
  }
  if (!held) throw Error(*refusal);
  held->warnings.push_back(note);
  return *held;
}

Steady findSteadyMotion(Lineariser& linearise, const System& system, std::span<const double> parameters,
                        const Frame& frame, double span) {
  const Model& model = system.model();
  const Motion start = linearise.motionOf(frame);
  std::vector<TurningFrame> frames = turningFrames(system, parameters, frame);
  for (TurningFrame& axes : frames) axes = weightedFrame(std::move(axes), linearise.weights());
  if (system.compiled().motion->dependsOnTime())
    std::ranges::move(drivenFrames(linearise, model, start), std::back_inserter(frames));

  bool steadyAtFirst = false;
  for (const TurningFrame& axes : frames) {
    Steady steady{{start.time, start.q, start.v, axes.turning * start.v}, axes.turning};
    steady.equations = linearise(steady.motion);
    const double defect = defectOf(steady.equations, steady.motion, steady.turning);
    if (!(defect <= nearlySteady)) continue;
    steadyAtFirst = true;
    complete(steady, model);
    if (!persists(linearise, steady, span)) continue;
    if (!axes.note.empty()) steady.warnings.push_back(axes.note);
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
