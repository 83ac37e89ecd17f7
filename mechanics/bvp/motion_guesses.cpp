#include "mechanics/bvp/motion_guesses.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/symbolic/calculus.h"
#include "core/symbolic/subgraph.h"
#include "mechanics/simulation/simulation.h"

namespace vinculum {
namespace {

constexpr int samples = 256;
// Even, so that a quaternion that changes sign each period has its own again.
constexpr int settlingPeriods = 20;

// Cubic interpolation between frames at equal times.
bvp::Curve curveThrough(const MechanismProblem& mechanism, const std::vector<Frame>& frames) {
  const bvp::Problem& problem = mechanism.problem;
  const double spacing = (problem.end - problem.start) / samples;
  auto jets = std::make_shared<std::vector<bvp::Jet>>(samples + 1, problem.jet());
  for (std::size_t i = 0; i <= samples; ++i)
    mechanism.jetOf(frames[std::min(i, frames.size() - 1)], (*jets)[i]);
  const int count = static_cast<int>(frames.front().position.size());
  for (int i = 0; i <= samples && mechanism.hasMomenta; ++i) {
    const int before = std::max(i - 1, 0), after = std::min(i + 1, samples);
    for (int u = count; u < 2 * count; ++u) {
      (*jets)[i](u, 1) = ((*jets)[after](u, 0) - (*jets)[before](u, 0)) / ((after - before) * spacing);
    }
  }
  return [jets, spacing, start = problem.start](double time, bvp::Jet& jet) {
    const int first = std::clamp(static_cast<int>((time - start) / spacing) - 1, 0, samples - 3);
    const double x = (time - start) / spacing - first;
    const double weights[] = {-(x - 1) * (x - 2) * (x - 3) / 6, x * (x - 2) * (x - 3) / 2,
                              -x * (x - 1) * (x - 3) / 2, x * (x - 1) * (x - 2) / 6};
    for (int u = 0; u < jet.unknowns(); ++u) {
      for (int l = 0; l <= jet.depth(); ++l) {
        jet(u, l) = 0;
        for (int j = 0; j < 4; ++j) jet(u, l) += weights[j] * (*jets)[first + j](u, l);
      }
    }
  };
}

// The frames of one interval's length, after so many of them; none if the run fails or stops.
std::vector<Frame> simulate(const std::shared_ptr<const System>& system, const bvp::Problem& problem,
                            int skipped, const std::function<bool()>& keepGoing) {
  const double period = problem.end - problem.start;
  const double from = problem.start + skipped * period;
  std::vector<Frame> frames;
  try {
    Simulation run(
        system,
        {.start = problem.start, .end = from + period, .tolerance = 1e-7, .sample = period / samples});
    run.onProgress([&](double /*time*/) { return keepGoing(); });
    while (const Frame* frame = run.nextRow()) {
      if (frame->time > from - period / samples / 2) frames.push_back(*frame);
    }
  } catch (const Error& error) {
    if (error.failure() == Failure::Interrupted) throw;
  }
  return frames.size() > samples ? frames : std::vector<Frame>();
}

bool nearlyCloses(const std::vector<Frame>& frames) {
  for (const auto part : {&Frame::position, &Frame::velocity}) {
    double gap = 0, reach = 0;
    for (const Frame& frame : frames) {
      gap = 0;
      for (std::size_t i = 0; i < (frame.*part).size(); ++i) {
        gap = std::max(gap, std::abs((frame.*part)[i] - (frames.front().*part)[i]));
      }
      reach = std::max(reach, gap);
    }
    if (gap > 0.05 * reach) return false;
  }
  return true;
}

std::vector<Expr> variablesInsideSines(const std::vector<Expr>& functions) {
  const Subgraph nodes(functions);
  std::vector<Expr> arguments;
  for (int at = 0; at < nodes.size(); ++at) {
    if (nodes[at].op() == Op::Sin || nodes[at].op() == Op::Cos) arguments.push_back(nodes[at].operand(0));
  }
  return variablesOf(arguments);
}

// Empty if nothing turns right round between the two frames.
std::vector<bvp::Winding> windingsBetween(const MechanismProblem& mechanism, const Frame& first,
                                          const Frame& last) {
  constexpr double turn = 2 * std::numbers::pi;
  const std::vector<Coordinate>& coordinates = mechanism.system.model().coordinates;
  const std::vector<Expr> angles = variablesInsideSines(mechanism.problem.system.residuals);
  std::vector<bvp::Winding> windings(mechanism.problem.unknownCount());
  bool winds = false;
  for (std::size_t i = 0; i < coordinates.size(); ++i) {
    if (coordinates[i].name.ends_with(".qw") && i + 3 < coordinates.size()) {
      double product = 0;
      for (std::size_t j = i; j < i + 4; ++j) product += first.position[j] * last.position[j];
      for (std::size_t j = i; j < i + 4 && product < 0; ++j) windings[j].sign = -1;
      winds = winds || product < 0;
    }
    const double gain = last.position[i] - first.position[i];
    const double whole = turn * std::round(gain / turn);
    const bool isAngle = coordinates[i].name.ends_with(".angle") ||
                         std::ranges::find(angles, coordinates[i].position) != angles.end();
    if (whole == 0 || std::abs(whole) > 1000 * turn || std::abs(gain - whole) > (isAngle ? 0.5 : 1e-4))
      continue;
    windings[i].offset = whole;
    winds = true;
  }
  return winds ? windings : std::vector<bvp::Winding>();
}

}  // namespace

std::vector<MotionGuesses> guessMotions(const std::shared_ptr<const System>& system,
                                        const MechanismProblem& mechanism, const Frame& start, bool simulates,
                                        const std::function<bool()>& keepGoing) {
  Frame held = start;
  for (auto* values : {&held.velocity, &held.momentum, &held.acceleration}) std::ranges::fill(*values, 0);
  const bool periodic = mechanism.problem.periodic;
  const bvp::Curve still =
      curveThrough(mechanism, {periodic && simulates ? mechanism.restNear(start) : held});
  if (!simulates) return {{{still}, {}}};
  const std::vector<Frame> first = simulate(system, mechanism.problem, 0, keepGoing);
  if (first.empty()) return {{{still}, {}}};
  const bvp::Curve given = curveThrough(mechanism, first);
  if (!periodic) return {{{given, still}, {}}};
  std::vector<Frame> frames = simulate(system, mechanism.problem, settlingPeriods, keepGoing);
  if (frames.empty()) return {{{still, given}, {}}};
  const auto windings = windingsBetween(mechanism, frames.front(), frames.back());
  if (windings.empty()) {
    const bvp::Curve settled = curveThrough(mechanism, frames);
    if (nearlyCloses(frames)) return {{{settled, still, given}, {}}};
    // Without damping a run never settles. The response that is meant is the one nearest to rest, and a free
    // swing is the one that the scene starts, in the phase that it starts with.
    if (mechanism.problem.acceptsFamily) return {{{still, given, settled}, {}}};
    return {{{given, settled, still}, {}}};
  }
  for (Frame& frame : frames) {
    for (std::size_t i = 0; i < frame.position.size(); ++i)
      frame.position[i] -= settlingPeriods * windings[i].offset;
  }
  return {{{curveThrough(mechanism, frames)}, windings}, {{still, given}, {}}};
}

}  // namespace vinculum
