#include "mechanics/bvp/mechanism_problem.h"

#include <algorithm>
#include <cmath>

#include "core/bvp/form.h"
#include "core/linear/decompositions.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"
#include "mechanics/analysis/equilibrium.h"

namespace vinculum {
namespace {

// Newton's method on the mean of the equations over the interval, with all derivatives held at zero.
std::vector<double> meanRest(const bvp::Problem& problem, std::vector<double> point) {
  constexpr int samples = 64;
  const bvp::Form form = bvp::typedForm(problem);
  bvp::PointFunction equations(problem, form.system.residuals, bvp::jetVariables(form.system.unknowns));
  std::vector<int> columns = form.highestColumns();
  const int size = equations.size();
  for (int i = 0; i < size; ++i) columns[i] -= form.system.unknowns[i].order;

  for (int iteration = 0; iteration < 50; ++iteration) {
    Matrix mean(size, 1), terms(size, 1), jacobian(size, size);
    for (int i = 0; i < samples; ++i) {
      const double time = std::lerp(problem.start, problem.end, (i + 0.5) / samples);
      const Matrix values = Matrix::fromColumn(equations(time, point));
      mean = mean + values;
      for (int e = 0; e < size; ++e) terms(e, 0) += std::abs(values(e, 0));
      jacobian = jacobian + bvp::pickColumns(equations.jacobian(time, point), columns);
    }
    double left = 0;
    for (int e = 0; e < size; ++e) {
      double largest = 0;
      for (int i = 0; i < size; ++i) {
        largest = std::max(largest, std::abs(jacobian(e, i)));
        terms(e, 0) += std::abs(jacobian(e, i)) * (1 + std::abs(point[columns[i]]));
      }
      if (mean(e, 0) != 0) left = std::max(left, std::abs(mean(e, 0)) / terms(e, 0));
      if (largest == 0) continue;
      mean(e, 0) /= largest;
      for (int i = 0; i < size; ++i) jacobian(e, i) /= largest;
    }
    if (!bvp::isFinite(mean.values())) break;
    if (left < 1e-13) return point;
    const Matrix step = leastSquares(jacobian, mean);
    for (int i = 0; i < size; ++i) point[columns[i]] -= step(i, 0);
  }
  throw Error(Failure::Numerics,
              "there is no rest to linearise about: the mean forces balance nowhere near the start; start "
              "the scene nearer to its rest, or solve it without 'linearize'");
}

}  // namespace

MechanismProblem::MechanismProblem(const System& mechanism, const std::vector<int>& dropped, double from,
                                   double to)
    : system(mechanism), hasMomenta(static_cast<bool>(mechanism.model().hamiltonian)) {
  const MixedDae& dae = system.equations();
  const Model& model = system.model();
  problem = {.system = {dae.parameters, {}, {}}, .parameters = system.parameters(), .start = from, .end = to};
  problem.usualSize = 1;
  problem.projectAlongForces = problem.toleranceOnStateOnly = true;
  std::vector<Unknown>& unknowns = problem.system.unknowns;
  std::vector<Expr>& residuals = problem.system.residuals;

  const std::vector<Expr> momentumRates = timeDerivatives(dae.p);
  for (std::size_t i = 0; i < dae.y.size(); ++i) {
    unknowns.push_back({dae.y[i], hasMomenta ? 1 : 2});
    if (hasMomenta) residuals.push_back(model.coordinates[i].velocity - dae.v[i]);
  }
  for (std::size_t i = 0; i < dae.y.size(); ++i) {
    if (hasMomenta) unknowns.push_back({dae.z[i], 1});
    residuals.push_back(momentumRates[i] - dae.f[i] - dae.r[i]);
  }
  const std::vector<Expr> all = joined({dae.lambda, dae.psi}), constraints = joined({dae.g, dae.k});
  for (int c = 0; c < static_cast<int>(all.size()); ++c) {
    if (std::ranges::find(dropped, c) != dropped.end()) {
      from_.push_back(all[c]);
      to_.push_back(model.graph->constant(0));
      continue;
    }
    unknowns.push_back({all[c], 0});
    residuals.push_back(constraints[c]);
    multipliers.push_back(c);
  }
  residuals = substitute(residuals, from_, to_);

  const std::vector<Expr> accelerations = timeDerivatives(dae.v);
  from_.push_back(model.energy);
  to_.push_back(dae.monitor);
  for (std::size_t i = 0; i < dae.y.size(); ++i) {
    const Coordinate& coordinate = model.coordinates[i];
    from_.insert(from_.end(),
                 {coordinate.momentum, coordinate.velocity, model.graph->rate(coordinate.velocity)});
    to_.insert(to_.end(), {dae.p[i], dae.v[i], accelerations[i]});
  }
}

Expr MechanismProblem::translate(Expr expression) const {
  return substitute(expression, from_, to_);
}

void MechanismProblem::jetOf(const Frame& frame, bvp::Jet& jet) const {
  const int count = static_cast<int>(frame.position.size());
  for (int i = 0; i < count; ++i) {
    jet(i, 0) = frame.position[i];
    jet(i, 1) = frame.velocity[i];
    (hasMomenta ? jet(count + i, 0) : jet(i, 2)) = hasMomenta ? frame.momentum[i] : frame.acceleration[i];
  }
  int unknown = hasMomenta ? 2 * count : count;
  for (const int c : multipliers) jet(unknown++, 0) = frame.multiplier[c];
}

Frame MechanismProblem::restNear(Frame frame) const {
  try {
    Lineariser lineariser(system, system.parameters(), frame);
    frame.position =
        lineariser.frameOf(findEquilibrium(lineariser, system.model(), lineariser.motionOf(frame)).motion)
            .position;
    std::ranges::fill(frame.velocity, 0);
    frame = findStartNear(system, system.parameters(), frame).frame;
  } catch (const Error&) {
    // It is only a guess: the forces may yet balance over a period.
  }
  for (auto* values : {&frame.velocity, &frame.momentum, &frame.acceleration}) std::ranges::fill(*values, 0);
  return frame;
}

void MechanismProblem::linearise(const Frame& near) {
  bvp::Jet jet = problem.jet();
  jetOf(restNear(near), jet);
  const std::vector<double> rest = meanRest(problem, bvp::typedForm(problem).pointOf(jet));

  Graph& graph = problem.graph();
  const std::vector<Expr> variables = bvp::jetVariables(problem.system.unknowns);
  std::vector<Expr> steps, atRest, deviations;
  for (std::size_t v = 0; v < variables.size(); ++v) {
    steps.push_back(graph.variable("step"));
    atRest.push_back(graph.constant(rest[v]));
    deviations.push_back(variables[v] - rest[v]);
  }
  std::vector<Expr>& residuals = problem.system.residuals;
  const std::vector<Expr> changes = directionalDerivatives(residuals, variables, steps);
  for (std::size_t e = 0; e < residuals.size(); ++e) residuals[e] += changes[e];
  residuals = substitute(residuals, joined({variables, steps}), joined({atRest, deviations}));
}

}  // namespace vinculum
