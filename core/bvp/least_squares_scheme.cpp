#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/bvp/methods.h"
#include "core/error.h"

namespace vinculum::bvp {
namespace {

constexpr int largestDegree = 20;

// The Legendre polynomials of [0, 1] below a degree, and their integrals from 0: equation (18).
struct Basis {
  std::array<double, largestDegree + 1> value{}, integral{};

  Basis(int degree, double theta) {
    const double x = 2 * theta - 1;
    value[0] = 1;
    value[1] = x;
    integral[0] = theta;
    for (int l = 1; l < degree; ++l) {
      value[l + 1] = ((2 * l + 1) * x * value[l] - l * value[l - 1]) / (l + 1);
      integral[l] = (value[l + 1] - value[l - 1]) / (4 * l + 2);
    }
  }
};

// A square root of the matrix L of equations (10) to (12).
Matrix rootOfFunctional(const Options& options, const ExtendedVector& points) {
  const int count = static_cast<int>(points.size());
  Matrix root(count, count);
  // At Gauss points, R and I are the same functional.
  if (options.functional == Functional::R && options.points != Points::Gauss) {
    const QuadratureRule rule = gaussRule(count);
    for (int i = 0; i < count; ++i) {
      const ExtendedVector values = lagrangeBasis(points, rule.nodes[i]);
      for (int j = 0; j < count; ++j)
        root(i, j) = static_cast<double>(std::sqrt(rule.weights[i]) * values[j]);
    }
    return root;
  }
  const ExtendedVector weights =
      options.points == Points::Gauss ? gaussRule(count).weights : lagrangeBasis(points, 1, 1);
  for (int j = 0; j < count; ++j) {
    const Extended weight = options.functional == Functional::C ? 1.0L / count : weights[j];
    if (weight <= 0) {
      throw Error(Failure::Input, fmt::format("the functional I has negative weights at {} equidistant "
                                              "nodes; use the functional R or C, or Gauss points",
                                              count));
    }
    root(j, j) = static_cast<double>(std::sqrt(weight));
  }
  return root;
}

// An interval's local unknowns are the Legendre coefficients of each highest derivative. For a differential
// unknown the first of them follows from the two states, which eliminates the continuity conditions; its
// place holds instead the jump at the interval's end, which is free only when continuity is weighted.
class LeastSquaresScheme : public Scheme {
public:
  LeastSquaresScheme(const Problem& problem, const Options& options, const Form& form,
                     const QuadratureRule& rule, Structure structure)
      : Scheme(problem, form, {rule.nodes.begin(), rule.nodes.end()},
               static_cast<int>(form.sources.size() * rule.nodes.size())),
        equations_(problem, form.system.residuals, jetVariables(form.system.unknowns)),
        continuity_(options.continuity),
        toLegendre_(stages(), stages()) {
    structure_ = structure;
    order_ = std::max(1, stages() - std::max(structure.index, 1) + 1);
    boundaryWeight_ = std::sqrt(options.boundaryWeight);
    // The paper's weights: 1, and the inverse cube root of the machine's precision.
    continuityWeight_ = options.continuityWeight.value_or(continuity_ == Continuity::Weighting ? 1 : 1.65e5);
    jumpCount_ = continuity_ == Continuity::Elimination ? 0 : stateSize_;

    const ExtendedVector points = interiorPoints(options.points, options.nodes.value_or(stages() + 1));
    root_ = rootOfFunctional(options, points);
    for (const Extended point : points) {
      points_.push_back(static_cast<double>(point));
      bases_.emplace_back(stages(), points_.back());
    }
    intervalRows_ = jumpCount_ + equations_.size() * root_.rows();
    for (int j = 0; j < stages(); ++j) {
      const Basis basis(stages(), nodes_[j]);
      for (int l = 0; l < stages(); ++l) {
        toLegendre_(l, j) = (2 * l + 1) * static_cast<double>(rule.weights[j]) * basis.value[l];
      }
    }
    numberColumns();
    useConditions();
  }

  // Van Loan's deferred correction: the jumps that remain are added to the weighted rows, and solved for
  // again.
  Vector correction(const Grid& grid, const Vector& rows) override {
    Vector result = Scheme::correction(grid, rows);
    if (continuity_ != Continuity::DeferredCorrection) return result;
    Vector shifted = rows;
    double last = HUGE_VAL;
    for (int pass = 0; pass < 10; ++pass) {
      double largest = 0;
      for (int i = 0; i < grid.intervals(); ++i) {
        const std::size_t first = local(grid, i).data() - grid.values.data();
        for (int s = 0; s < stateSize_; ++s) {
          const std::size_t at = first + localOfColumn_[s];
          const double jump = grid.values[at] + result[at];
          shifted[std::size_t{1} * i * intervalRows_ + s] += jumpWeight(grid, i) * jump;
          largest = std::max(largest, std::abs(jump));
        }
      }
      if (largest >= last || largest <= 1e-18 * largestMagnitude(grid.values)) break;
      last = largest;
      result = Scheme::correction(grid, shifted);
    }
    return result;
  }

  double defect(const Grid& grid) override {
    const Jet size = sizes(grid);
    const std::vector<Component> components = form_.components();
    const Pattern& pattern = equations_.pattern();
    Vector left(equations_.size()), terms(equations_.size());
    for (int i = 0; i < grid.intervals(); ++i) {
      for (std::size_t j = 0; j < points_.size(); ++j) {
        const double time = grid.mesh[i] + points_[j] * grid.width(i);
        pointAt(grid, i, bases_[j], point_);
        const Vector& values = equations_(time, point_);
        for (int e = 0; e < equations_.size(); ++e) left[e] += grid.width(i) * std::abs(values[e]);
        const Vector& partials = equations_.partials(time, point_);
        for (std::size_t p = 0; p < partials.size(); ++p) {
          const auto [unknown, derivative] = components[pattern.columns[p]];
          terms[pattern.rows[p]] += grid.width(i) * std::abs(partials[p]) *
                                    (std::abs(point_[pattern.columns[p]]) + size(unknown, derivative));
        }
      }
    }
    double largest = 0;
    for (int e = 0; e < equations_.size(); ++e)
      largest = std::max(largest, left[e] > 0 ? left[e] / terms[e] : 0);
    return largest;
  }

private:
  // The columns of an interval: the jumps, the other local unknowns, its state, and the next state.
  void numberColumns() {
    const int degree = stages();
    std::vector<int> others;
    for (int u = 0, s = 0; u < static_cast<int>(form_.sources.size()); ++u) {
      const bool differential = form_.system.unknowns[u].order > 0;
      const int first = jumpCount_ + static_cast<int>(others.size()) - (differential ? 1 : 0);
      for (int l = differential ? 1 : 0; l < degree; ++l) others.push_back(u * degree + l);
      if (differential && jumpCount_ > 0) localOfColumn_.push_back(u * degree);
      if (differential) variables_.push_back({first, s, true});
      variables_.push_back({first, differential ? s++ : -1, false});
    }
    localOfColumn_.insert(localOfColumn_.end(), others.begin(), others.end());
    point_.resize(variables_.size());
  }

  int freeCount() const { return static_cast<int>(localOfColumn_.size()); }

  // The paper's Table 1 is reproduced when the jumps are weighted by the root of the width, as the equations
  // are. The conditions act on the last state, so the last interval must end in it.
  double jumpWeight(const Grid& grid, int interval) const {
    return interval + 1 < grid.intervals() ? continuityWeight_ * std::sqrt(grid.width(interval))
                                           : std::max(continuityWeight_, 1e12);
  }

  void toLocal(std::span<double> values) const override {
    for (std::size_t u = 0; u < form_.sources.size(); ++u) {
      const std::span<double> own = values.subspan(u * stages(), stages());
      std::ranges::copy(toLegendre_ * own, own.begin());
      if (form_.system.unknowns[u].order > 0) own[0] = 0;
    }
  }

  // The values of the jet variables.
  void pointAt(const Grid& grid, int interval, const Basis& basis, Vector& point) const {
    const double h = grid.width(interval);
    const std::span<const double> start = state(grid, interval), next = state(grid, interval + 1);
    const double* coefficients = local(grid, interval).data();
    for (std::size_t v = 0; v < variables_.size(); ++v) {
      const auto [firstColumn, s, integrated] = variables_[v];
      const auto& weights = integrated ? basis.integral : basis.value;
      double sum = 0;
      for (int l = stages() - 1; l > 0; --l) sum += weights[l] * coefficients[l];
      sum += weights[0] * (s < 0 ? coefficients[0] : (next[s] - start[s] + coefficients[0]) / h);
      point[v] = integrated ? start[s] + h * sum : sum;
      if (!integrated) coefficients += stages();
    }
  }

  void evaluate(const Grid& grid, int interval, double theta, std::span<double> inside,
                std::span<double> highest) const override {
    pointAt(grid, interval, Basis(stages(), theta), point_);
    for (std::size_t v = 0, u = 0; v < variables_.size(); ++v) {
      (variables_[v].integrated ? inside[variables_[v].state] : highest[u++]) = point_[v];
    }
  }

  int rowOf(int equation, int node) const { return jumpCount_ + equation * root_.rows() + node; }

  void intervalResidual(const Grid& grid, int interval, std::span<double> rows) override {
    const double h = grid.width(interval);
    std::ranges::fill(rows, 0);
    for (int s = 0; s < jumpCount_; ++s)
      rows[s] = jumpWeight(grid, interval) * local(grid, interval)[localOfColumn_[s]];
    for (int j = 0; j < root_.rows(); ++j) {
      pointAt(grid, interval, bases_[j], point_);
      const Vector& values = equations_(grid.mesh[interval] + points_[j] * h, point_);
      for (int i = 0; i < root_.rows(); ++i) {
        if (root_(i, j) == 0) continue;
        for (int e = 0; e < equations_.size(); ++e)
          rows[rowOf(e, i)] += std::sqrt(h) * root_(i, j) * values[e];
      }
    }
  }

  void addPartial(Matrix& matrix, int row, int variable, double partial, const Basis& basis, double h) const {
    const auto [firstColumn, s, integrated] = variables_[variable];
    const auto& weights = integrated ? basis.integral : basis.value;
    const double factor = integrated ? partial * h : partial;
    for (int l = s < 0 ? 0 : 1; l < stages(); ++l) matrix(row, firstColumn + l) += factor * weights[l];
    if (s < 0) return;
    const double byGap = factor * weights[0] / h;
    if (jumpCount_ > 0) matrix(row, s) += byGap;
    matrix(row, freeCount() + s) += (integrated ? partial : 0) - byGap;
    matrix(row, freeCount() + stateSize_ + s) += byGap;
  }

  std::optional<Matrix> condense(const Grid& grid, int interval) override {
    const double h = grid.width(interval);
    const Pattern& pattern = equations_.pattern();
    Matrix matrix(intervalRows_, freeCount() + 2 * stateSize_);
    for (int s = 0; s < jumpCount_; ++s) matrix(s, s) = jumpWeight(grid, interval);
    for (int j = 0; j < root_.rows(); ++j) {
      pointAt(grid, interval, bases_[j], point_);
      const Vector& partials = equations_.partials(grid.mesh[interval] + points_[j] * h, point_);
      for (int i = 0; i < root_.rows(); ++i) {
        const double weight = std::sqrt(h) * root_(i, j);
        for (std::size_t p = 0; p < partials.size() && weight != 0; ++p) {
          addPartial(matrix, rowOf(pattern.rows[p], i), pattern.columns[p], weight * partials[p], bases_[j],
                     h);
        }
      }
    }
    factors_.resize(grid.intervals());
    const Householder& factors = factors_[interval] = Householder(std::move(matrix), freeCount());
    if (!factors.isRegular(freeCount())) return {};
    return factors.remainder(freeCount());
  }

  Vector condense(int interval, std::span<double> rows) const override {
    factors_[interval].reflect(rows);
    return stateSize_ > 0 ? Vector(rows.begin() + freeCount(), rows.end()) : Vector();
  }

  void expand(int interval, std::span<const double> rows, const Vector& first, const Vector& second,
              std::span<double> result) const override {
    Vector columns(freeCount());
    columns.insert(columns.end(), first.begin(), first.end());
    columns.insert(columns.end(), second.begin(), second.end());
    factors_[interval].backSubstitute(freeCount(), rows, columns);
    for (int c = 0; c < freeCount(); ++c) result[localOfColumn_[c]] = columns[c];
  }

  // One of the jet variables.
  struct Variable {
    int firstColumn;  // where its unknown's coefficient of degree 0 is, or would be
    int state;        // its unknown's place in the state, or -1
    bool integrated;  // it is a differential unknown itself, not the highest derivative
  };

  PointFunction equations_;
  Continuity continuity_;
  double continuityWeight_ = 0;
  int jumpCount_ = 0;
  Matrix toLegendre_, root_;
  Vector points_;
  std::vector<Basis> bases_;  // at the points
  std::vector<Variable> variables_;
  std::vector<int> localOfColumn_;
  std::vector<Householder> factors_;
  mutable Vector point_;
};

}  // namespace

std::unique_ptr<Scheme> leastSquaresScheme(const Problem& problem, const Options& options, int degree,
                                           const Curve& guess) {
  const Form form = firstOrderForm(problem);
  const Structure structure = DerivativeArray(problem, madeContinuous(form), guess).structure();
  if (degree < structure.index) {
    throw Unsuitable(fmt::format("equations of index {0} need at least {0} stages", structure.index));
  }
  return std::make_unique<LeastSquaresScheme>(problem, options, form, gaussRule(degree), structure);
}

}  // namespace vinculum::bvp
