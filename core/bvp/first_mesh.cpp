#include "core/bvp/first_mesh.h"

#include <algorithm>
#include <cmath>

#include "core/bvp/form.h"
#include "core/bvp/mesh.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/subgraph.h"

namespace vinculum::bvp {
namespace {

constexpr int timeSamples = 2560;

std::vector<Expr> switchesOfTime(const Problem& problem) {
  std::vector<Expr> switches;
  const Subgraph nodes(problem.system.residuals);
  for (int at = 0; at < nodes.size(); ++at) {
    const Expr node = nodes[at];
    const Op op = node.op();
    const bool unary = op == Op::Abs || op == Op::Sign;
    if (!unary && op != Op::Min && op != Op::Max && op != Op::Less && op != Op::LessEqual) continue;
    if (node.isFixed() || !std::ranges::all_of(variablesOf(node), isTimeOrParameter)) continue;
    switches.push_back(unary ? node.operand(0) : node.operand(0) - node.operand(1));
  }
  return switches;
}

}  // namespace

Vector breakpoints(const Problem& problem) {
  const std::vector<Expr> switches = switchesOfTime(problem);
  if (switches.empty()) return {};
  PointFunction values(problem, switches, {}, false);
  const Vector times = uniformMesh(problem.start, problem.end, timeSamples);
  Vector breaks, before = values(times.front());
  for (std::size_t i = 1; i < times.size(); ++i) {
    const Vector after = values(times[i]);
    for (std::size_t s = 0; s < switches.size(); ++s) {
      if (!(before[s] > 0 && after[s] <= 0) && !(before[s] < 0 && after[s] >= 0)) continue;
      double left = times[i - 1], right = times[i];
      for (int step = 0; step < 80; ++step) {
        const double middle = (left + right) / 2;
        (values(middle)[s] * std::copysign(1.0, before[s]) > 0 ? left : right) = middle;
      }
      breaks.push_back(right);
    }
    before = after;
  }
  std::ranges::sort(breaks);
  const auto apart = [&](double a, double b) {
    return isWideEnough(a, b) && b - a > 1e-13 * (problem.end - problem.start);
  };
  Vector distinct;
  for (const double time : breaks) {
    if (apart(distinct.empty() ? problem.start : distinct.back(), time) && apart(time, problem.end)) {
      distinct.push_back(time);
    }
  }
  return distinct;
}

Vector firstMesh(const Problem& problem, const Curve& guess, int intervals, const Vector& breaks) {
  const double length = problem.end - problem.start;
  Vector mesh{problem.start, problem.end};
  mesh.insert(mesh.begin() + 1, breaks.begin(), breaks.end());
  mesh = noWiderThan(mesh, length / intervals);

  const Form form = typedForm(problem);
  PointFunction equations(problem, form.system.residuals, jetVariables(form.system.unknowns));
  const Vector point = genericPoint(problem, guess, equations, form.components()).values;
  const double spacing = length / timeSamples;
  Matrix samples(timeSamples, equations.size());
  for (int i = 0; i < timeSamples; ++i) {
    const Vector& values = equations(problem.start + (i + 0.5) * spacing, point);
    for (int e = 0; e < equations.size(); ++e) samples(i, e) = values[e];
  }
  // Whether a line through every eighth of the samples between two times misses much of an equation's range.
  Vector allowed;
  for (int e = 0; e < equations.size(); ++e) {
    const auto [low, high] = std::ranges::minmax(samples.column(e));
    allowed.push_back(0.1 * (high - low) + 1e-12 * std::abs(high));
  }
  const auto isRough = [&](double left, double right) {
    const int first = static_cast<int>((left - problem.start) / spacing) + 1;
    const int last = static_cast<int>((right - problem.start) / spacing) - 1;
    const int stride = (last - first + 7) / 8;
    for (int from = first; stride > 1 && from < last; from += stride) {
      const int to = std::min(from + stride, last);
      for (int e = 0; e < samples.columns(); ++e) {
        for (int i = from + 1; i < to; ++i) {
          const double line = std::lerp(samples(from, e), samples(to, e), 1.0 * (i - from) / (to - from));
          if (std::abs(samples(i, e) - line) > allowed[e]) return true;
        }
      }
    }
    return false;
  };
  for (std::size_t i = 1; i < mesh.size(); ++i) {
    while (isRough(mesh[i - 1], mesh[i])) {
      mesh.insert(mesh.begin() + static_cast<std::ptrdiff_t>(i), (mesh[i - 1] + mesh[i]) / 2);
    }
  }
  return mesh;
}

}  // namespace vinculum::bvp
