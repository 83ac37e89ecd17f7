#include "core/collocation/element.h"

#include <algorithm>
#include <stdexcept>

#include "core/symbolic/calculus.h"

namespace vinculum {
namespace {

// The coefficients, in powers of theta - 1/2, of each Lagrange polynomial on the points.
std::vector<ExtendedVector> centredLagrange(const ExtendedVector& points) {
  std::vector<ExtendedVector> basis;
  for (std::size_t j = 0; j < points.size(); ++j) {
    ExtendedVector product{1};
    for (std::size_t other = 0; other < points.size(); ++other) {
      if (other == j) continue;
      product.push_back(0);
      for (std::size_t p = product.size(); p-- > 0;) {
        product[p] = ((p > 0 ? product[p - 1] : 0) - (points[other] - 0.5L) * product[p]) /
                     (points[j] - points[other]);
      }
    }
    basis.push_back(product);
  }
  return basis;
}

void integrateFromZero(ExtendedVector& centred) {
  centred.insert(centred.begin(), 0);
  Extended atZero = 0;
  for (std::size_t p = centred.size() - 1; p > 0; --p) {
    centred[p] /= static_cast<Extended>(p);
    atZero = (atZero + centred[p]) * -0.5L;
  }
  centred[0] = -atZero;
}

Lanes rounded(const ExtendedVector& values) {
  Lanes result{};
  std::ranges::transform(values, result.lane, [](Extended value) { return static_cast<double>(value); });
  return result;
}

double dot(const Lanes& weights, const double* values, int count) {
  double sum = 0;
  for (int j = 0; j < count; ++j) sum += weights[j] * values[j];
  return sum;
}

void addMultiple(Lanes& to, const Lanes& from, double factor) {
  for (int j = 0; j < laneCount; ++j) to[j] += factor * from[j];
}

}  // namespace

std::vector<Expr> stateVariables(std::span<const Unknown> unknowns) {
  std::vector<Expr> state;
  for (auto [variable, order] : unknowns) {
    for (int l = 0; l < order; ++l, variable = variable.graph().rate(variable)) state.push_back(variable);
  }
  return state;
}

std::vector<Expr> highestDerivatives(std::span<const Unknown> unknowns) {
  std::vector<Expr> highest;
  for (auto [variable, order] : unknowns) {
    for (int l = 0; l < order; ++l) variable = variable.graph().rate(variable);
    highest.push_back(variable);
  }
  return highest;
}

Element::Element(const ImplicitSystem& system, const ExtendedVector& points)
    : points_(points), stateIndex_{0} {
  if (points.empty() || points.size() > laneCount || system.unknowns.empty()) {
    throw std::logic_error("an element needs an unknown, and 1 to 8 points");
  }
  Graph& graph = system.unknowns.front().variable.graph();
  std::vector<Expr> inputs{graph.time()};
  std::vector<Partial> meaning;  // of each input after the time
  for (auto [variable, order] : system.unknowns) {
    for (int l = 0; l <= order; ++l) {
      inputs.push_back(l == 0 ? variable : graph.rate(inputs.back()));
      meaning.push_back({0, unknownCount(), l});
    }
    orders_.push_back(order);
    stateIndex_.push_back(stateIndex_.back() + order);
  }
  const SparseExprs partials = jacobian(system.residuals, std::span(inputs).subspan(1));
  for (std::size_t p = 0; p < partials.values.size(); ++p) {
    partials_.push_back(meaning[partials.columns[p]]);
    partials_.back().residual = partials.rows[p];
  }
  tape_ = std::make_shared<Tape>(system.parameters, inputs,
                                 std::vector<std::vector<Expr>>{system.residuals, partials.values}, 1);
  findPatterns();

  std::vector<ExtendedVector> basis = centredLagrange(points);
  for (int integrals = 0; integrals <= std::ranges::max(orders_); ++integrals) {
    atEnd_.push_back(rounded(lagrangeBasis(points, 1, integrals)));
    LaneMatrix& matrix = atPoints_.emplace_back();
    auto& polynomial = polynomials_.emplace_back(basis.front().size());
    for (int j = 0; j < pointCount(); ++j) {
      const Lanes row = rounded(lagrangeBasis(points, points[j], integrals));
      for (int r = 0; r < pointCount(); ++r) matrix.column[r][j] = row[r];
      for (std::size_t p = 0; p < polynomial.size(); ++p) polynomial[p][j] = static_cast<double>(basis[j][p]);
      integrateFromZero(basis[j]);
    }
  }
}

void Element::findPatterns() {
  const int k = pointCount();
  const int count = static_cast<int>(partials_.size());
  for (int first = 0, end = 0; first < count; first = end) {
    const auto [residual, unknown, lowest] = partials_[first];
    while (end < count && partials_[end].residual == residual && partials_[end].unknown == unknown) ++end;
    const bool diagonal = lowest == orders_[unknown];
    blocks_.push_back({first, end, diagonal});
    for (int r = 0; r < (diagonal ? 1 : k); ++r) {
      for (int j = 0; j < k; ++j) {
        localPattern_.rows.push_back(residual * k + j);
        localPattern_.columns.push_back(unknown * k + (diagonal ? j : r));
      }
    }
    for (int l = lowest; l < orders_[unknown]; ++l) {
      for (int j = 0; j < k; ++j) {
        statePattern_.rows.push_back(residual * k + j);
        statePattern_.columns.push_back(stateIndex_[unknown] + l);
      }
    }
  }
}

Lanes Element::weights(double theta, int integrals) const {
  if (theta == 1) return atEnd_[integrals];
  Lanes result{};
  if (theta == 0 && integrals > 0) return result;
  const std::vector<Lanes>& polynomial = polynomials_[integrals];
  for (std::size_t p = polynomial.size(); p-- > 0;) {
    for (int j = 0; j < laneCount; ++j) result[j] = result[j] * (theta - 0.5) + polynomial[p][j];
  }
  return result;
}

void Element::incrementAt(double theta, double h, std::span<const double> state,
                          std::span<const double> local, std::span<double> result) const {
  const int k = pointCount();
  double power = 1;
  for (int integrals = 1; integrals < static_cast<int>(atEnd_.size()); ++integrals) {
    power *= h;
    const Lanes weight = weights(theta, integrals);
    for (int i = 0; i < unknownCount(); ++i) {
      if (orders_[i] < integrals) continue;
      const int at = stateIndex_[i + 1] - integrals;
      double taylor = 0;
      for (int p = integrals - 1; p > 0; --p) taylor = (taylor + state[at + p]) * theta * h / p;
      result[at] = taylor + power * dot(weight, &local[i * k], k);
    }
  }
}

void Element::highestAt(double theta, std::span<const double> local, std::span<double> result) const {
  const int k = pointCount();
  const Lanes weight = weights(theta, 0);
  for (int i = 0; i < unknownCount(); ++i) result[i] = dot(weight, &local[i * k], k);
}

ElementWorkspace::ElementWorkspace(std::shared_ptr<const Element> element, std::span<const double> parameters)
    : element_(std::move(element)),
      evaluator_(element_->tape_, parameters),
      powers_(element_->atEnd_.size(), 1),
      taylor_(powers_.size(), broadcast(1)) {}

void ElementWorkspace::load(double t0, double h, std::span<const double> state,
                            std::span<const double> local) {
  const Element& element = *element_;
  const int k = element.pointCount();
  Lanes offset;
  for (int j = 0; j < laneCount; ++j) offset[j] = j < k ? h * element.point(j) : 0;
  for (std::size_t p = 1; p < powers_.size(); ++p) {
    powers_[p] = powers_[p - 1] * h;
    for (int j = 0; j < laneCount; ++j)
      taylor_[p][j] = taylor_[p - 1][j] * offset[j] / static_cast<double>(p);
  }
  Lanes* input = evaluator_.inputs();
  *input = broadcast(t0);
  addMultiple(*input++, offset, 1);
  for (int i = 0; i < element.unknownCount(); ++i) {
    const double* highest = &local[i * k];
    for (int integrals = element.order(i); integrals > 0; --integrals) {
      const double* start = &state[element.stateIndex(i + 1) - integrals];
      Lanes value{};
      for (int r = 0; r < k; ++r) {
        addMultiple(value, element.atPoints_[integrals].column[r], powers_[integrals] * highest[r]);
      }
      for (int p = integrals - 1; p >= 0; --p) addMultiple(value, taylor_[p], start[p]);
      *input++ = value;
    }
    *input = broadcast(highest[0]);
    std::copy_n(highest, k, input++->lane);
  }
}

void ElementWorkspace::residual(std::span<double> rows) {
  const int k = element_->pointCount();
  evaluator_.run(0, k);
  const Lanes* output = evaluator_.outputs(0);
  for (int row = 0; row < element_->rowCount(); row += k) std::copy_n(output++->lane, k, &rows[row]);
}

void ElementWorkspace::jacobian(std::span<double> byLocal, std::span<double> byState) {
  const Element& element = *element_;
  const int k = element.pointCount();
  evaluator_.run(1, k);
  const Lanes* partial = evaluator_.outputs(1);
  double* nextLocal = byLocal.data();
  double* nextState = byState.data();
  for (const auto& [first, end, diagonal] : element.blocks_) {
    if (diagonal) {
      nextLocal = std::copy_n(partial[first].lane, k, nextLocal);
      continue;
    }
    const int order = element.order(element.partials_[first].unknown);
    for (int r = 0; r < k; ++r) {
      Lanes sum{};
      for (int p = first; p < end; ++p) {
        const int integrals = order - element.partials_[p].derivative;
        const Lanes& weight = element.atPoints_[integrals].column[r];
        for (int j = 0; j < laneCount; ++j) sum[j] += partial[p][j] * weight[j] * powers_[integrals];
      }
      nextLocal = std::copy_n(sum.lane, k, nextLocal);
    }
    if (byState.empty()) continue;
    for (int l = element.partials_[first].derivative; l < order; ++l) {
      Lanes sum{};
      for (int p = first; p < end && element.partials_[p].derivative <= l; ++p) {
        const Lanes& weight = taylor_[l - element.partials_[p].derivative];
        for (int j = 0; j < laneCount; ++j) sum[j] += partial[p][j] * weight[j];
      }
      nextState = std::copy_n(sum.lane, k, nextState);
    }
  }
}

}  // namespace vinculum
