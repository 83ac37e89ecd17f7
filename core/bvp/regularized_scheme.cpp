#include <algorithm>
#include <cmath>

#include "core/bvp/methods.h"
#include "core/bvp/square_scheme.h"

namespace vinculum::bvp {
namespace {

// Equations (3.5) to (3.8) of Stöver. The Element only carries the polynomials.
class RegularizedScheme : public SquareScheme {
public:
  RegularizedScheme(const Problem& problem, const Form& form, int count, DerivativeArray array)
      : SquareScheme(problem, form, {form.system.parameters, form.system.unknowns, {}},
                     radauRule(count).nodes),
        array_(std::move(array)) {
    structure_ = array_.structure();
    order_ = std::min(count + 1, 2 * count - 1);
    hasTrueMonodromy_ = true;
    for (const double node : nodes_) integrals_.push_back(element().weights(node, 1));

    const DerivativeArray::Regular* start = array_.regularAt(problem.start);
    if (start == nullptr || array_.regularAt(problem.end) == nullptr) {
      throw Unsuitable("the equations are singular at an end of the interval");
    }
    start = array_.regularAt(problem.start);
    Conditions conditions = problem.conditions;
    // The differential part returns: E1 x(0) = E1 x(T).
    for (int e = 0; e < structure_.differential && problem.periodic; ++e) {
      Expr gap = problem.graph().constant(0);
      for (int s = 0; s < stateSize_; ++s) {
        if (start->byRate(e, s) != 0)
          gap += start->byRate(e, s) * periodicGap(problem, conditions, form.sources[s]);
      }
      conditions.equations.push_back(gap);
    }
    useConditions(std::move(conditions));
  }

private:
  const DerivativeArray::Regular* regularAt(const Grid& grid, int interval, int node) {
    const double time = startTime(grid, interval) + nodes_[node] * grid.width(interval);
    atNodes_.resize(std::size_t{1} * grid.intervals() * stages(), {NAN, {}});
    auto& [knownAt, known] = atNodes_[std::size_t{1} * interval * stages() + node];
    if (knownAt != time) {
      const DerivativeArray::Regular* regular = array_.regularAt(time);
      if (regular == nullptr) return nullptr;
      known = *regular;
      knownAt = time;
    }
    return &known;
  }

  void collocate(const Grid& grid, int interval, std::span<double> rows) override {
    const int k = stages();
    const std::span<const double> rates = local(grid, interval);
    Vector value(stateSize_), rate(stateSize_);
    for (int j = 0; j < k; ++j) {
      const DerivativeArray::Regular* regular = regularAt(grid, interval, j);
      if (regular == nullptr) return std::fill(rows.begin(), rows.end(), NAN);
      for (int s = 0; s < stateSize_; ++s) {
        double sum = 0;
        for (int r = 0; r < k; ++r) sum += integrals_[j][r] * rates[s * k + r];
        value[s] = state(grid, interval)[s] + grid.width(interval) * sum;
        rate[s] = rates[s * k + j];
      }
      const Vector fromRate = regular->byRate * rate, fromState = regular->byState * value;
      for (int e = 0; e < stateSize_; ++e)
        rows[e * k + j] = fromRate[e] + fromState[e] + regular->constant[e];
    }
  }

  bool lineariseCollocation(const Grid& grid, int interval, LocalFactors& factors, Matrix& byState) override {
    const int k = stages();
    Matrix byLocal(localSize_, localSize_);
    for (int j = 0; j < k; ++j) {
      const DerivativeArray::Regular* regular = regularAt(grid, interval, j);
      if (regular == nullptr) return false;
      for (int s = 0; s < stateSize_; ++s) {
        for (int e = 0; e < stateSize_; ++e) {
          const double entry = byState(e * k + j, s) = regular->byState(e, s);
          for (int r = 0; r < k; ++r)
            byLocal(e * k + j, s * k + r) = entry * grid.width(interval) * integrals_[j][r];
          byLocal(e * k + j, s * k + j) += regular->byRate(e, s);
        }
      }
    }
    return factors.dense.factor(byLocal);
  }

  Vector consistency(const Grid& grid) override {
    const DerivativeArray::Regular* regular = array_.regularAt(grid.mesh.front());
    if (regular == nullptr) return {NAN};
    Vector rows = regular->byState * state(grid, 0);
    for (int e = 0; e < stateSize_; ++e) rows[e] += regular->constant[e];
    return {rows.begin() + structure_.differential, rows.end()};
  }

  std::optional<Consistency> lineariseConsistency(const Grid& grid) override {
    const DerivativeArray::Regular* regular = array_.regularAt(grid.mesh.front());
    if (regular == nullptr) return {};
    return Consistency{Matrix::identity(structure_.algebraic),
                       regular->byState.block(structure_.differential, 0, structure_.algebraic, stateSize_)};
  }

  DerivativeArray array_;
  std::vector<std::pair<double, DerivativeArray::Regular>> atNodes_;  // of the last mesh, with their times
  std::vector<Lanes> integrals_;  // up to each node, of each Lagrange polynomial
};

}  // namespace

std::unique_ptr<Scheme> regularizedScheme(const Problem& problem, int stages, const Curve& guess) {
  if (!isLinear(problem.system.residuals, jetVariables(problem.system.unknowns))) {
    throw Unsuitable("the equations are not linear");
  }
  const Form form = madeContinuous(firstOrderForm(problem));
  return std::make_unique<RegularizedScheme>(problem, form, stages, DerivativeArray(problem, form, guess));
}

}  // namespace vinculum::bvp
