// What is measured on a finished solution.
#include <algorithm>
#include <cmath>

#include "core/bvp/features.h"
#include "core/bvp/form.h"
#include "core/bvp/solve.h"
#include "core/symbolic/calculus.h"

namespace vinculum::bvp {

std::optional<double> firstJump(Solution& solution, const std::vector<Expr>& functions) {
  const Problem& problem = solution.problem();
  const Vector breaks = featuresInTime(problem, functions).switches;
  if (breaks.empty()) return {};
  const Form form = typedForm(problem);
  PointFunction values(problem, functions, jetVariables(problem.system.unknowns), false);
  for (const double time : breaks) {
    const Vector point = form.pointOf(solution(time));
    const auto changesWithin = [&](double distance) {
      Vector changes = values(time - distance, point);
      const Vector& after = values(time + distance, point);
      for (std::size_t f = 0; f < changes.size(); ++f) {
        const double change = std::abs(after[f] - changes[f]);
        changes[f] = change > 1e-9 * std::abs(after[f]) ? change : 0;
      }
      return changes;
    };
    // Only across a jump is the change the same however close one looks.
    const double hair = 1e-13 * std::max(problem.end - problem.start, std::abs(time));
    const Vector close = changesWithin(hair), wide = changesWithin(100 * hair);
    for (std::size_t f = 0; f < close.size(); ++f) {
      if (close[f] > 0.9 * wide[f] && wide[f] > 0) return time;
    }
  }
  return {};
}

void measureErrors(Solution& solution, const std::vector<Expr>& exact, BoundarySummary& summary) {
  const Problem& problem = solution.problem();
  std::vector<Expr> functions;
  std::vector<Component> components;
  for (int i = 0; i < static_cast<int>(exact.size()); ++i) {
    for (int l = 0; exact[i] && l <= problem.system.unknowns[i].order; ++l) {
      functions.push_back(l == 0 ? exact[i] : timeDerivative(functions.back()));
      components.push_back({i, l});
    }
  }
  if (functions.empty()) return;
  PointFunction truth(problem, functions, {}, false);
  std::vector<double> errors(functions.size());
  const auto findErrors = [&](double time) {
    const Jet jet = solution(time);
    const std::vector<double>& values = truth(time);
    for (std::size_t c = 0; c < errors.size(); ++c) {
      errors[c] = std::abs(jet(components[c].unknown, components[c].derivative) - values[c]);
    }
  };

  const std::vector<double>& mesh = solution.mesh();
  std::vector<double> largest(functions.size(), NAN);
  for (const double time : mesh) {
    findErrors(time);
    // A formula such as sin(t)/t may have no value at an end; fmax passes over it.
    for (std::size_t c = 0; c < errors.size(); ++c) largest[c] = std::fmax(largest[c], errors[c]);
  }
  for (std::size_t c = 0; c < errors.size(); ++c) {
    const auto [variable, order] = problem.system.unknowns[components[c].unknown];
    if (components[c].derivative >= std::max(order, 1)) continue;
    std::string name = problem.graph().info(variable).name;
    for (int l = 0; l < components[c].derivative; ++l) name = "der(" + name + ")";
    summary.maxError.emplace_back(name, largest[c]);
  }

  const QuadratureRule rule = gaussRule(summary.stages + 4);
  double ofValues = 0, ofDerivatives = 0;
  for (std::size_t i = 0; i + 1 < mesh.size(); ++i) {
    for (std::size_t j = 0; j < rule.nodes.size(); ++j) {
      findErrors(std::lerp(mesh[i], mesh[i + 1], static_cast<double>(rule.nodes[j])));
      const double weight = (mesh[i + 1] - mesh[i]) * static_cast<double>(rule.weights[j]);
      for (std::size_t c = 0; c < errors.size(); ++c) {
        (components[c].derivative == 0 ? ofValues : ofDerivatives) += weight * errors[c] * errors[c];
      }
    }
  }
  summary.l2Error = std::sqrt(ofValues);
  summary.h1dError = std::sqrt(ofValues + ofDerivatives);
}

}  // namespace vinculum::bvp
