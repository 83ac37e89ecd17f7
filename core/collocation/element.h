#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/quadrature/rules.h"
#include "core/tape/evaluator.h"

namespace vinculum {

/// An unknown function of time. Its derivatives are the Graph::rate of its variable, and so on.
struct Unknown {
  Expr variable;
  int order = 0;  // its highest derivative in the equations; 0 for an algebraic unknown
};

/// Residuals F(t, x, x', ..., x^(m), y) = 0, which may be implicit in the highest derivatives.
struct ImplicitSystem {
  std::vector<Expr> parameters;
  std::vector<Unknown> unknowns;
  std::vector<Expr> residuals;
};

/// The state: x, ..., x^(m-1) of the first unknown, then of the next. Algebraic unknowns have no part in it.
std::vector<Expr> stateVariables(std::span<const Unknown> unknowns);
/// x^(m) of each unknown, which for an algebraic one is itself.
std::vector<Expr> highestDerivatives(std::span<const Unknown> unknowns);

/// The places of a sparse matrix's entries, each named once.
struct Pattern {
  std::vector<int> rows, columns;
};

/// Collocation on one interval at k <= 8 points, without rewriting the equations to first order: equation
/// (2.19) of Ascher and Petzold, "Projected collocation for higher-order higher-index differential-algebraic
/// equations". An unknown of order m is the polynomial that starts from the interval's state and whose m-th
/// derivative takes given values at the points. These values are the local unknowns: that of unknown i at
/// point j has the index i*k + j, and residual e at point j is row e*k + j.
///
/// Immutable, independent of the graph, and shared between threads.
class Element {
public:
  /// The points are ascending, in (0, 1].
  Element(const ImplicitSystem& system, const ExtendedVector& points);

  int pointCount() const { return static_cast<int>(points_.size()); }
  double point(int index) const { return static_cast<double>(points_[index]); }
  int unknownCount() const { return static_cast<int>(orders_.size()); }
  int order(int unknown) const { return orders_[unknown]; }
  /// Where x of an unknown is in the state; its derivatives follow it.
  int stateIndex(int unknown) const { return stateIndex_[unknown]; }
  int stateSize() const { return stateIndex_.back(); }
  int localSize() const { return unknownCount() * pointCount(); }
  int rowCount() const { return static_cast<int>(tape_->outputCount(0)) * pointCount(); }

  /// Of the rows' derivatives by the local unknowns, and by the state.
  const Pattern& localPattern() const { return localPattern_; }
  const Pattern& statePattern() const { return statePattern_; }

  /// For each point, the weight of its local unknown in x^(m - integrals) at t0 + theta*h, over h^integrals.
  Lanes weights(double theta, int integrals) const;

  /// The state at t0 + theta*h less that at t0, for sums with compensation. A theta beyond 1 extrapolates.
  void incrementAt(double theta, double h, std::span<const double> state, std::span<const double> local,
                   std::span<double> result) const;
  /// Each unknown's highest derivative at t0 + theta*h.
  void highestAt(double theta, std::span<const double> local, std::span<double> result) const;

private:
  friend class ElementWorkspace;

  /// One derivative of a residual by x^(derivative) of an unknown.
  struct Partial {
    int residual, unknown, derivative;
  };
  /// The partials of one residual by one unknown; they fill k*k entries, or k if only x^(m) appears.
  struct Block {
    int firstPartial, endPartial;
    bool diagonal;
  };

  void findPatterns();

  ExtendedVector points_;
  std::vector<int> orders_, stateIndex_;
  std::shared_ptr<const Tape> tape_;  // the residuals; the partials
  std::vector<Partial> partials_;
  std::vector<Block> blocks_;
  Pattern localPattern_, statePattern_;
  // By the number of integrals: the weights at the points, at 1, and as a polynomial in theta - 1/2.
  std::vector<LaneMatrix> atPoints_;
  std::vector<Lanes> atEnd_;
  std::vector<std::vector<Lanes>> polynomials_;
};

/// Evaluates one Element, for one thread, without allocating.
class ElementWorkspace {
public:
  ElementWorkspace(std::shared_ptr<const Element> element, std::span<const double> parameters);

  const Element& element() const { return *element_; }
  void setParameters(std::span<const double> parameters) { evaluator_.setParameters(parameters); }

  /// Sets the polynomials on [t0, t0 + h]; the calls below refer to them.
  void load(double t0, double h, std::span<const double> state, std::span<const double> local);

  /// x^(derivative) of an unknown at the points, up to its order.
  const Lanes& atPoints(int unknown, int derivative) {
    return evaluator_.inputs()[1 + element_->stateIndex(unknown) + unknown + derivative];
  }
  void residual(std::span<double> rows);
  /// The values for localPattern and, unless `byState` is empty, statePattern.
  void jacobian(std::span<double> byLocal, std::span<double> byState = {});

private:
  std::shared_ptr<const Element> element_;
  Evaluator evaluator_;
  std::vector<double> powers_;  // h^p
  std::vector<Lanes> taylor_;   // (h*point)^p / p!
};

}  // namespace vinculum
