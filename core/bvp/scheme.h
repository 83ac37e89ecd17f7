#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/bvp/derivative_array.h"
#include "core/bvp/end_system.h"
#include "core/bvp/features.h"
#include "core/bvp/floors.h"
#include "core/bvp/staircase.h"
#include "core/linear/dense_lu.h"

namespace vinculum::bvp {

/// A piecewise polynomial. The values are the state at the first mesh point, the local unknowns of the first
/// interval, the next state, and so on up to the last state.
struct Grid {
  Vector mesh, values;
  std::optional<Jet> floors;    // of the components that have proved truly small; see lowerFloors
  bool scalesByFloors = false;  // whether Newton's matrices are scaled by those too

  int intervals() const { return static_cast<int>(mesh.size()) - 1; }
  double width(int interval) const { return mesh[interval + 1] - mesh[interval]; }
};

/// One discretisation of one problem: its equations on any mesh, and Newton's corrections for them. A method
/// supplies an interval's equations and the elimination of its local unknowns; the rest is common to all.
class Scheme {
public:
  virtual ~Scheme() = default;

  const Problem& problem() const { return problem_; }
  const Structure& structure() const { return structure_; }
  /// Points in an interval, or the degree.
  int stages() const { return static_cast<int>(nodes_.size()); }
  const Vector& nodes() const { return nodes_; }
  /// The order of the error between mesh points.
  int order() const { return order_; }
  bool isLinear() const { return linear_; }
  /// Whether the equations switch at times that depend on the solution.
  bool hasMovingKinks() const { return features_.switchesWithUnknowns(); }
  /// Whether they can do anything sudden at such times.
  bool hasMovingFeatures() const { return features_.followsUnknowns(); }
  /// Whether the equations are met only as well as possible.
  bool isOverdetermined() const { return boundaryWeight_ > 0; }
  /// Roughly, for the factors of one interval.
  virtual double bytesPerInterval() const;

  /// The piecewise polynomial that follows a curve.
  Grid fit(const Vector& mesh, const Curve& curve) const;
  /// The polynomials at a fraction of an interval; at 0 and 1 the state is that of the mesh point.
  void polynomialsAt(const Grid& grid, int interval, double theta, Jet& jet) const;
  /// The same at any time.
  void polynomialsAt(const Grid& grid, double time, Jet& jet) const;
  Curve curveOf(Grid grid) const;
  Features featuresAlong(const Grid& grid);
  /// Improves the highest derivatives and algebraic unknowns, if the method can, from the state.
  virtual void complete(double /*time*/, Jet& /*jet*/) {}

  /// Replaces the conditions by a given first state, for marching; none restores them.
  void anchor(std::optional<Vector> state) { anchor_ = std::move(state); }
  Vector stateOf(const Jet& jet) const;
  Vector firstState(const Vector& values) const { return {values.begin(), values.begin() + stateSize_}; }
  Vector lastState(const Grid& grid) const { return {grid.values.end() - stateSize_, grid.values.end()}; }
  /// Appends a grid that starts where `grid` ends.
  void extend(Grid& grid, const Grid& next) const;

  Floors& floors() { return floors_; }
  /// The largest value of each component in a grid, or in the larger of two.
  Jet magnitudes(const Grid& grid, const Vector* other = nullptr) const;
  /// The same, raised to their floors.
  Jet sizes(const Grid& grid, const Vector* other = nullptr) const;
  /// Of a correction, relative to those sizes.
  double norm(const Grid& grid, const Vector& correction, const Jet& sizes) const;

  /// Each of these two is false on failure, and troubleTime() then says where.
  bool residual(const Grid& grid, Vector& rows);
  bool linearise(const Grid& grid);
  std::span<const double> rowsOf(const Vector& rows, int interval) const {
    return std::span(rows).subspan(std::size_t{1} * interval * intervalRows_, intervalRows_);
  }
  double troubleTime() const { return troubleTime_; }
  /// Newton's correction for a residual, by the last linearisation.
  virtual Vector correction(const Grid& grid, const Vector& rows);

  /// See EndSystem; it refers to the last linearisation.
  double grip() const { return ends_.grip(); }
  /// Returns the tolerance that it replaces.
  double setGripTolerance(double tolerance) { return std::exchange(gripTolerance_, tolerance); }
  /// How the solution answers errors in its equations as large as a change of each state by its size would
  /// make, but of irregular signs. By the last linearisation; empty when marching, which amplifies nothing
  /// falsely.
  Vector responseToErrors(const Grid& grid);
  /// How far the conditions are from being met, relative to the size of the solution.
  double mismatch(const Grid& grid);

  /// What is left of the equations, relative to their terms, if the method does not make it zero.
  virtual double defect(const Grid& /*grid*/) { return 0; }
  /// The largest constraint on the state at the mesh points, if the method tells them apart.
  virtual std::optional<double> drift(const Grid& /*grid*/) { return {}; }
  /// The spectral radius of the map over one period, if the method has one without spurious modes.
  std::optional<double> largestFloquetMultiplier() const;

protected:
  Scheme(const Problem& problem, Form form, Vector nodes, int localSize);

  /// The problem's own conditions; if it is periodic, also that each state variable returns.
  void useConditions();
  void useConditions(Conditions conditions);

  std::span<const double> state(const Grid& grid, int point) const {
    return std::span(grid.values).subspan(std::size_t{1} * point * (stateSize_ + localSize_), stateSize_);
  }
  std::span<const double> local(const Grid& grid, int interval) const {
    return {state(grid, interval).data() + stateSize_, static_cast<std::size_t>(localSize_)};
  }
  void scatter(std::span<const double> state, std::span<const double> highest, Jet& jet) const;

  /// The state and the highest derivatives at a fraction of an interval.
  virtual void evaluate(const Grid& grid, int interval, double theta, std::span<double> state,
                        std::span<double> highest) const = 0;
  /// Turns the highest derivatives at the nodes into the local unknowns.
  virtual void toLocal(std::span<double> /*values*/) const {}

  virtual void intervalResidual(const Grid& grid, int interval, std::span<double> rows) = 0;
  /// Eliminates the local unknowns, leaving rows in the two states; nothing if that is impossible. A square
  /// method returns [W, -I]. Intervals come in order, from 0.
  virtual std::optional<Matrix> condense(const Grid& grid, int interval) = 0;
  /// Treats an interval's residual likewise, in place, and returns that of the condensed rows.
  virtual Vector condense(int interval, std::span<double> rows) const = 0;
  /// The local correction, from the treated residual and the corrections of the two states.
  virtual void expand(int interval, std::span<const double> rows, const Vector& first, const Vector& second,
                      std::span<double> local) const = 0;

  /// The constraints that the method adds to the conditions.
  virtual Vector consistency(const Grid& /*grid*/) { return {}; }
  struct Consistency {
    Matrix combinations;  // of those residuals, which are imposed
    Matrix byState;       // of the combinations
    bool atEnd = false;
  };
  virtual std::optional<Consistency> lineariseConsistency(const Grid& /*grid*/) { return Consistency{}; }
  /// The derivative by the state of a component that complete() finds.
  virtual Vector completionGradient(double time, const Jet& jet, Component component);

  const Problem& problem_;
  Form form_;
  std::vector<Component> stateComponents_;
  Vector nodes_;
  int stateSize_ = 0, localSize_ = 0, intervalRows_ = 0, order_ = 1;
  Structure structure_;
  double boundaryWeight_ = 0;  // of the conditions' rows; 0 for a square method
  bool hasTrueMonodromy_ = false;

private:
  struct EndValues {
    Vector values;
    Matrix byStates;
  };
  EndValues endValues(const Grid& grid, bool withJacobian);
  Vector conditionResiduals(const Grid& grid);
  bool lineariseEnds(const Grid& grid);
  void scaleColumns(Matrix& rows) const;
  std::vector<Vector> solveForStates(std::vector<Vector> sides, std::span<const double> endRows) const;

  Conditions conditions_;
  std::optional<PointFunction> conditionFunction_;
  std::optional<Vector> anchor_;
  FeatureFinder features_{problem_, problem_.system.residuals, FeatureFinder::Of::TimeAndUnknowns};
  Floors floors_{problem_};
  bool linear_ = false;
  double gripTolerance_ = 1e-14, troubleTime_ = 0;

  // Of the last linearisation, in scaled states.
  Vector scales_;
  Consistency consistency_;
  bool marches_ = false;    // the state at one end is known at once, and the others follow from the transfers
  bool backwards_ = false;  // that end is the last
  std::vector<Matrix> transfers_;
  std::vector<DenseLu> factoredTransfers_;  // when marching backwards
  Staircase staircase_;
  EndSystem ends_;
};

}  // namespace vinculum::bvp
