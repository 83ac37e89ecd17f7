#include <algorithm>
#include <cmath>

#include "core/bvp/methods.h"
#include "core/bvp/square_scheme.h"
#include "core/linear/dense_lu.h"
#include "core/linear/elimination.h"
#include "core/symbolic/calculus.h"

namespace vinculum::bvp {
namespace {

using Levels = std::vector<std::vector<Expr>>;

// The equations with each constraint differentiated until they fix the highest derivatives.
std::vector<Expr> indexOneEquations(const ConstrainedSystem& split, const Levels& levels) {
  std::vector<Expr> equations = split.dynamics.residuals;
  for (const auto& chain : levels) equations.push_back(chain.back());
  return equations;
}

// All but the last `dropped` levels of each constraint.
std::vector<Expr> lowerLevels(const Levels& levels, std::ptrdiff_t dropped) {
  std::vector<Expr> result;
  for (const auto& chain : levels) result.insert(result.end(), chain.begin(), chain.end() - dropped);
  return result;
}

// The rate of each state variable, where that is a function of the state; else 0.
std::vector<Expr> ratesWithinState(const ConstrainedSystem& split) {
  const std::vector<Expr> state = stateVariables(split.dynamics.unknowns);
  const std::vector<Expr> highest = highestDerivatives(split.dynamics.unknowns);
  return substitute(substitute(timeDerivatives(state), split.knownRates, split.knownValues), highest,
                    std::vector<Expr>(highest.size(), highest.front().graph().constant(0)));
}

class ProjectedScheme : public SquareScheme {
public:
  ProjectedScheme(const Problem& problem, const Options& options, const ExtendedVector& points,
                  const ConstrainedSystem& split, const Levels& levels, const Reformulated& reformulated,
                  PointFunction indexOne, const Curve& guess)
      : SquareScheme(problem, typedForm(problem), reformulated.system, points, reformulated.shifted),
        variables_(stateVariables(problem.system.unknowns)),
        indexOne_(std::move(indexOne)),
        hidden_(problem, lowerLevels(levels, 1), variables_),
        typed_(problem, split.constraints, variables_, false),
        highestColumns_(form_.highestColumns()),
        stateColumns_(form_.stateColumns()),
        alongGradients_(options.reformulation == Reformulation::Invariants1) {
    const int algebraic = static_cast<int>(std::ranges::count(problem.system.unknowns, 0, &Unknown::order));
    structure_ = {std::min(algebraic, 1), stateSize_ - hidden_.size(), algebraic + hidden_.size()};
    for (const auto& chain : levels)
      structure_.index = std::max(structure_.index, static_cast<int>(chain.size()));
    // The structure may overstate the index, where a multiplier also follows without differentiating.
    if (structure_.index > 1 && !problem.projectAlongForces && stateSize_ + algebraic <= 50) {
      const Form firstOrder = madeContinuous(firstOrderForm(problem));
      try {
        structure_.index =
            std::min(structure_.index, DerivativeArray(problem, firstOrder, guess).structure().index);
      } catch (const Unsuitable&) {
        // It is beyond what the derivative array tries.
      }
    }
    order_ = stages() + (stages() > 1 || nodes_.back() < 1 ? 1 : 0);
    hasTrueMonodromy_ = levels.empty() || options.projection == Projection::Full;
    useConditions();
    if (options.projection != Projection::None) planProjections(options, split, levels, reformulated);
  }

  void complete(double time, Jet& jet) override {
    Vector point = form_.pointOf(jet);
    const Vector given = point;
    double lastChange = HUGE_VAL;
    for (int iteration = 0; iteration < 8; ++iteration) {
      if (!factorIndexOne(time, point)) return;
      Vector step = indexOne_(time, point);
      indexOneFactors_.solve(step);
      const double change = largestMagnitude(step);
      if (!std::isfinite(change)) return;
      if (change >= lastChange) break;
      lastChange = change;
      for (std::size_t i = 0; i < step.size(); ++i) point[highestColumns_[i]] -= step[i];
      if (linearInHighest_ || change == 0) break;
    }
    // Where Newton's method has not settled, the polynomials' own values are the better ones.
    if (!linearInHighest_ && lastChange > 1e-8 * largestMagnitude(given)) return;
    for (int i = 0; i < jet.unknowns(); ++i)
      jet(i, form_.system.unknowns[i].order) = point[highestColumns_[i]];
  }

  std::optional<double> drift(const Grid& grid) override {
    if (typed_.size() == 0) return {};
    double largest = 0;
    for (int i = 0; i <= grid.intervals(); ++i) {
      largest = std::max(largest, largestMagnitude(typed_(grid.mesh[i], state(grid, i))));
    }
    return largest;
  }

private:
  struct Stage {
    PointFunction constraints;
    bool onPositions;
    std::vector<int> owners;  // the typed constraint of each row, when it moves along that one's force
  };

  void planProjections(const Options& options, const ConstrainedSystem& split, const Levels& levels,
                       const Reformulated& reformulated) {
    const bool full = options.projection == Projection::Full;
    const bool shifts = options.reformulation == Reformulation::Invariants2;
    std::vector<Expr> velocities, positions;
    std::vector<int> velocityOwners, positionOwners;
    for (std::size_t c = 0; c < levels.size(); ++c) {
      const std::vector<Expr>& chain = levels[c];
      if (full || !shifts || chain.size() == 2) {
        velocities.push_back(shifts ? chain[chain.size() - 2] : reformulated.collocated[c]);
        velocityOwners.push_back(static_cast<int>(c));
      }
      if (chain.size() == 2 || (options.projection == Projection::Velocity && !shifts)) continue;
      positions.insert(positions.end(), chain.begin(),
                       options.projection == Projection::Velocity ? chain.begin() + 1 : chain.end() - 2);
      positionOwners.push_back(static_cast<int>(c));
    }
    if (problem_.projectAlongForces && structure_.index == 3) {
      rates_.emplace(problem_, ratesWithinState(split), variables_);
    } else {
      positionOwners.clear();
    }
    if (!velocities.empty()) stages_.push_back({{problem_, velocities, variables_}, false, velocityOwners});
    if (!positions.empty()) stages_.push_back({{problem_, positions, variables_}, true, positionOwners});
    if (full) std::ranges::reverse(stages_);
    setProjectedCount(static_cast<int>(velocities.size() + positions.size()));
  }

  bool factorIndexOne(double time, const Vector& point) {
    indexOneJacobian_ = indexOne_.jacobian(time, point);
    return indexOneFactors_.factor(pickColumns(indexOneJacobian_, highestColumns_));
  }

  Vector completionGradient(double time, const Jet& jet, Component component) override {
    if (!factorIndexOne(time, form_.pointOf(jet))) return Vector(stateSize_, NAN);
    Matrix response = pickColumns(indexOneJacobian_, stateColumns_);
    indexOneFactors_.solve(response);
    Vector gradient;
    for (int s = 0; s < stateSize_; ++s) gradient.push_back(-response(component.unknown, s));
    return gradient;
  }

  Vector consistency(const Grid& grid) override { return hidden_(grid.mesh.front(), state(grid, 0)); }

  std::optional<Consistency> lineariseConsistency(const Grid& grid) override {
    return Consistency{Matrix::identity(hidden_.size()), hidden_.jacobian(grid.mesh.front(), state(grid, 0))};
  }

  void projectedConstraints(double time, std::span<const double> at, std::span<double> rows) override {
    auto next = rows.begin();
    for (Stage& stage : stages_) next = std::ranges::copy(stage.constraints(time, at), next).out;
  }

  // For each constraint, how an impulse of the multipliers moves the state: equation (2.22).
  std::optional<Matrix> impulses(const Grid& grid, int interval) {
    Jet jet = problem_.jet();
    polynomialsAt(grid, interval, 1, jet);
    if (!factorIndexOne(grid.mesh[interval + 1], form_.pointOf(jet))) return {};
    const int count = typed_.size(), first = jet.unknowns() - count;
    Matrix response(jet.unknowns(), count);
    if (alongGradients_) {
      response =
          pickColumns(indexOneJacobian_, highestColumns_).block(first, 0, count, jet.unknowns()).transposed();
    } else {
      response.setBlock(first, 0, Matrix::identity(count));
      indexOneFactors_.solve(response);
    }
    Matrix directions(stateSize_, count);
    for (int i = 0; i < jet.unknowns(); ++i) {
      if (element().order(i) > 0)
        directions.setBlock(element().stateIndex(i + 1) - 1, 0, response.block(i, 0, 1, count));
    }
    return directions;
  }

  std::optional<Projector> projector(const Grid& grid, int interval) override {
    const double time = grid.mesh[interval + 1];
    const std::span<const double> at = state(grid, interval + 1);
    const std::optional<Matrix> forces = impulses(grid, interval);
    if (!forces) return {};
    Projector result{Matrix::identity(stateSize_),
                     Matrix(stateSize_, intervalRows_ - localSize_ - stateSize_)};
    int column = 0;
    for (Stage& stage : stages_) {
      const Matrix gradients = stage.constraints.jacobian(time, at);
      Matrix directions = stage.owners.empty() ? gradients.transposed() : pickColumns(*forces, stage.owners);
      if (stage.onPositions && rates_) directions = rates_->jacobian(time, at) * directions;
      DenseLu factors;
      if (!factors.factor(gradients * directions)) return {};
      Matrix inverse = Matrix::identity(gradients.rows());
      factors.solve(inverse);
      const Matrix push = directions * inverse;
      result.p = result.p - push * (gradients * result.p);
      result.f = result.f - push * (gradients * result.f);
      result.f.setBlock(0, column, push);
      column += push.columns();
    }
    return result;
  }

  std::vector<Expr> variables_;  // of the state
  PointFunction indexOne_, hidden_, typed_;
  std::vector<int> highestColumns_, stateColumns_;  // of indexOne_
  bool alongGradients_;
  bool linearInHighest_ =
      bvp::isLinear(problem_.system.residuals, highestDerivatives(problem_.system.unknowns));
  std::vector<Stage> stages_;
  std::optional<PointFunction> rates_;
  Matrix indexOneJacobian_;
  DenseLu indexOneFactors_;
};

}  // namespace

std::unique_ptr<Scheme> projectedScheme(const Problem& problem, const Options& options,
                                        const ExtendedVector& points, const Curve& guess) {
  for (int i = 0; i < problem.unknownCount(); ++i) {
    if (problem.conditions.depth(i) > problem.system.unknowns[i].order) {
      throw Unsuitable("a condition holds a higher derivative than the equations do");
    }
  }
  const char* notHessenberg = "the equations are neither semi-explicit of index 1 nor of Hessenberg form";
  const ConstrainedSystem split = splitConstraints(problem.system);
  const Levels levels = constraintLevels(split);
  if (std::ranges::any_of(levels, &std::vector<Expr>::empty)) throw Unsuitable(notHessenberg);
  const Form form = typedForm(problem);
  PointFunction indexOne(problem, indexOneEquations(split, levels), jetVariables(form.system.unknowns));
  const GenericPoint point = genericPoint(problem, guess, indexOne, form.components());
  const Matrix leading = pickColumns(indexOne.jacobian(point.time, point.values), form.highestColumns());
  if (rankByElimination(leading) < problem.unknownCount()) throw Unsuitable(notHessenberg);

  const Expr damping =
      problem.graph().constant(options.baumgarte.value_or(1 / (problem.end - problem.start)));
  return std::make_unique<ProjectedScheme>(problem, options, points, split, levels,
                                           reformulate(split, options.reformulation, damping),
                                           std::move(indexOne), guess);
}

}  // namespace vinculum::bvp
