#include "core/bvp/special_times.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "core/bvp/mesh.h"
#include "core/bvp/point_function.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"
#include "core/symbolic/subgraph.h"

namespace vinculum::bvp {
namespace {

// What changes sign where a node switches; empty for a smooth node.
Expr switchOf(Expr node) {
  const Op op = node.op();
  if (op == Op::Abs || op == Op::Sign) return node.operand(0);
  const bool compares = op == Op::Min || op == Op::Max || op == Op::Less || op == Op::LessEqual;
  return compares ? node.operand(0) - node.operand(1) : Expr();
}

// What makes a node peak by passing through zero or near it; empty if the node cannot.
Expr peakOf(Expr node) {
  const Op op = node.op();
  if (op == Op::Divide) return node.operand(1);
  const bool peaks =
      op == Op::Exp || op == Op::Cosh || op == Op::Tanh || op == Op::Erf || op == Op::Atan || op == Op::Power;
  return peaks ? node.operand(0) : Expr();
}

struct Picked {
  std::vector<Expr> ofTime, ofUnknowns;
};

// What `pick` makes of each node of the functions, unless that is constant.
Picked pickFrom(std::span<const Expr> functions, Expr (*pick)(Expr)) {
  Picked picked;
  const Subgraph nodes(functions);
  for (int at = 0; at < nodes.size(); ++at) {
    const Expr part = nodes[at].isFixed() ? Expr() : pick(nodes[at]);
    if (!part || part.isFixed()) continue;
    (std::ranges::all_of(variablesOf(part), isTimeOrParameter) ? picked.ofTime : picked.ofUnknowns)
        .push_back(part);
  }
  return picked;
}

// For each change of sign between two of the times, the first time after it.
Vector signChanges(const Problem& problem, const std::vector<Expr>& functions, const Vector& times) {
  PointFunction values(problem, functions, {}, false);
  Vector changes, before = values(times.front());
  for (std::size_t i = 1; i < times.size(); ++i) {
    const Vector after = values(times[i]);
    for (std::size_t f = 0; f < functions.size(); ++f) {
      if (!(before[f] > 0 && after[f] <= 0) && !(before[f] < 0 && after[f] >= 0)) continue;
      double left = times[i - 1], right = times[i];
      for (int step = 0; step < 80; ++step) {
        const double middle = (left + right) / 2;
        (values(middle)[f] * std::copysign(1.0, before[f]) > 0 ? left : right) = middle;
      }
      changes.push_back(right);
    }
    before = after;
  }
  std::ranges::sort(changes);
  return changes;
}

}  // namespace

Vector breakpoints(const Problem& problem, std::span<const Expr> functions) {
  const std::vector<Expr> switches = pickFrom(functions, switchOf).ofTime;
  if (switches.empty()) return {};
  // A switch that passes zero and returns between two samples has an extremum there.
  const Vector samples = uniformMesh(problem.start, problem.end, timeSamples);
  Vector times;
  std::ranges::merge(samples, signChanges(problem, timeDerivatives(switches), samples),
                     std::back_inserter(times));
  const auto apart = [&](double a, double b) {
    return isWideEnough(a, b) && b - a > 1e-13 * (problem.end - problem.start);
  };
  Vector distinct;
  for (const double time : signChanges(problem, switches, times)) {
    if (apart(distinct.empty() ? problem.start : distinct.back(), time) && apart(time, problem.end)) {
      distinct.push_back(time);
    }
  }
  return distinct;
}

Vector possiblePeaks(const Problem& problem) {
  const std::vector<Expr> insides = pickFrom(problem.system.residuals, peakOf).ofTime;
  if (insides.empty()) return {};
  Vector times = signChanges(problem, joined({insides, timeDerivatives(insides)}),
                             uniformMesh(problem.start, problem.end, timeSamples));
  times.insert(times.begin(), problem.start);
  times.push_back(problem.end);
  return times;
}

bool switchesWithUnknowns(const Problem& problem) {
  return !pickFrom(problem.system.residuals, switchOf).ofUnknowns.empty();
}

}  // namespace vinculum::bvp
