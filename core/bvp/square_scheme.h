#pragma once

#include <optional>
#include <vector>

#include "core/bvp/scheme.h"
#include "core/linear/dense_lu.h"
#include "core/linear/sparse_lu.h"

namespace vinculum::bvp {

/// Collocation with as many equations in an interval as local unknowns, on an Element. An interval's rows are
/// those equations, then the gap between its polynomials' end and the next state, then the constraints that a
/// projection restores there.
class SquareScheme : public Scheme {
protected:
  /// The collocated system may have more unknowns than the form; `shifted` is that of a Reformulated.
  SquareScheme(const Problem& problem, Form form, const ImplicitSystem& collocated,
               const ExtendedVector& points, std::vector<int> shifted = {});

  /// Factors of the collocation equations' Jacobian by the local unknowns.
  struct LocalFactors {
    DenseLu dense;
    std::optional<SparseLu> sparse;
  };
  /// By default the Element's equations. The second factors, and gives the Jacobian by the state.
  virtual void collocate(const Grid& grid, int interval, std::span<double> rows);
  virtual bool lineariseCollocation(const Grid& grid, int interval, LocalFactors& factors, Matrix& byState);

  /// The next state is the polynomials' end, moved by P gap - F constraints, less the gap.
  struct Projector {
    Matrix p, f;
  };
  virtual void projectedConstraints(double /*time*/, std::span<const double> /*state*/,
                                    std::span<double> /*rows*/) {}
  virtual std::optional<Projector> projector(const Grid& /*grid*/, int /*interval*/) { return {}; }
  void setProjectedCount(int count);

  /// Where an interval's equations start: a hair early if its last point is its end, so that a jump in the
  /// equations at that mesh point is seen from the left.
  double startTime(const Grid& grid, int interval) const;

  const Element& element() const { return workspace_.element(); }

private:
  void evaluate(const Grid& grid, int interval, double theta, std::span<double> state,
                std::span<double> highest) const override;
  void intervalResidual(const Grid& grid, int interval, std::span<double> rows) override;
  std::optional<Matrix> condense(const Grid& grid, int interval) override;
  Vector condense(int interval, std::span<double> rows) const override;
  void expand(int interval, std::span<const double> rows, const Vector& first, const Vector& second,
              std::span<double> local) const override;
  double bytesPerInterval() const override;

  void load(const Grid& grid, int interval);
  /// The change of the state from the start of an interval, with the shifts folded in.
  void increment(double theta, double h, std::span<const double> state, std::span<const double> local,
                 std::span<double> result) const;

  struct Condensed {
    double width = 0;
    mutable LocalFactors factors;
    Matrix response;  // of the local unknowns to the state, negated
    Projector projector;
  };

  ElementWorkspace workspace_;
  std::vector<int> shifted_;
  int projectedCount_ = 0;
  std::vector<Condensed> condensed_;
  mutable Vector padded_, paddedResult_;  // states with room for the shifts
};

}  // namespace vinculum::bvp
