#include <fmt/format.h>

#include "core/bvp/methods.h"
#include "core/bvp/square_scheme.h"
#include "core/linear/elimination.h"
#include "core/symbolic/calculus.h"

namespace vinculum::bvp {
namespace {

// The equations that are imposed at one end, so that the continuous algebraic unknowns have a value to start
// from. If they are more than `count`, their combinations without a highest derivative are meant.
struct Closure {
  PointFunction equations;
  int count = 0;
  bool atEnd = false;
};

// Which combinations of the closure's equations are imposed, and their Jacobian by the state.
std::optional<std::pair<Matrix, Matrix>> lineariseClosure(const Form& form, Closure& closure, double time,
                                                          const Vector& point) {
  const Matrix jacobian = closure.equations.jacobian(time, point);
  if (!isFinite(jacobian.values())) return {};
  const Matrix combinations =
      annihilator(pickColumns(jacobian, form.highestColumns()), jacobian.rows() - closure.count);
  if (combinations.rows() != closure.count) return {};
  return std::pair(combinations, combinations * pickColumns(jacobian, form.stateColumns()));
}

Closure findClosure(const Problem& problem, const Form& form, int count, const Curve& guess) {
  const std::vector<Expr> variables = jetVariables(form.system.unknowns);
  std::vector<Expr> equations = count > 0 ? splitConstraints(form.system).constraints : std::vector<Expr>();
  if (static_cast<int>(equations.size()) != count) equations = form.system.residuals;
  Closure closure{{problem, equations, variables}, count};
  const GenericPoint point = genericPoint(problem, guess, closure.equations, form.components());
  for (const bool atEnd : {false, true}) {
    closure.atEnd = atEnd;
    const double time = atEnd ? problem.end : problem.start;
    const auto rows = lineariseClosure(form, closure, time, point.values);
    if (rows && rankByElimination(rows->second) == count && isFinite(closure.equations(time, point.values))) {
      return closure;
    }
  }
  throw Unsuitable("the algebraic equations are singular at both ends of the interval");
}

class ImplicitScheme : public SquareScheme {
public:
  ImplicitScheme(const Problem& problem, const Form& form, const ExtendedVector& points, Structure structure,
                 Closure closure)
      : SquareScheme(problem, form, form.system, points), closure_(std::move(closure)) {
    structure_ = structure;
    order_ = stages();
    hasTrueMonodromy_ = structure.algebraic == 0 || nodes_.back() == 1;
    useConditions();
  }

private:
  double timeOfClosure(const Grid& grid) const {
    return closure_.atEnd ? grid.mesh.back() : grid.mesh.front();
  }

  Vector pointOfClosure(const Grid& grid) const {
    Jet jet = problem_.jet();
    polynomialsAt(grid, timeOfClosure(grid), jet);
    return form_.pointOf(jet);
  }

  Vector consistency(const Grid& grid) override {
    return closure_.equations(timeOfClosure(grid), pointOfClosure(grid));
  }

  std::optional<Consistency> lineariseConsistency(const Grid& grid) override {
    const auto rows = lineariseClosure(form_, closure_, timeOfClosure(grid), pointOfClosure(grid));
    if (!rows) return {};
    return Consistency{rows->first, rows->second, closure_.atEnd};
  }

  Closure closure_;
};

}  // namespace

ExtendedVector interiorPoints(Points kind, int count) {
  if (kind == Points::Gauss) return gaussRule(count).nodes;
  ExtendedVector points;
  for (int j = 1; j <= count; ++j) points.push_back(static_cast<Extended>(j) / (count + 1));
  return points;
}

std::unique_ptr<Scheme> implicitScheme(const Problem& problem, const ExtendedVector& points,
                                       const Curve& guess) {
  const Form firstOrder = madeContinuous(firstOrderForm(problem));
  const Structure structure = DerivativeArray(problem, firstOrder, guess).structure();
  if (structure.index > 1)
    throw Unsuitable(fmt::format("the equations have index {}, not 1", structure.index));
  Form form = madeContinuous(typedForm(problem));
  for (int i = 0; i < problem.unknownCount(); ++i) {
    if (problem.conditions.depth(i) < form.system.unknowns[i].order) continue;
    form = firstOrder;
    break;
  }
  return std::make_unique<ImplicitScheme>(problem, form, points, structure,
                                          findClosure(problem, form, structure.algebraic, guess));
}

}  // namespace vinculum::bvp
