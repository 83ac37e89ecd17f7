#include <fmt/format.h>
#include <ida/ida.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "tests/bench/contender.h"

namespace vinculum::bench {
namespace {

Planar load(const double* values, int index) {
  return {values[index], values[index + 1]};
}

void add(double* values, int index, Planar amount) {
  values[index] += amount.real();
  values[index + 1] += amount.imag();
}

Planar normalOf(Planar a) {
  return {-a.imag(), a.real()};
}

/// The stabilised index-2 form of Gear, Gupta and Leimkuhler, in the points' coordinates:
///
///   q' = v - G'μ      M v' = f - G'λ - K'ψ      G v = 0      g = 0      K v = 0
///
/// A point has the unknowns (q, v), a link (λ, μ). They are numbered along the chain, which keeps the band
/// narrow.
class Equations {
public:
  explicit Equations(const Problem& problem) {
    std::vector<int> massOf(problem.points.size(), -1);
    const auto place = [&](int point) {
      if (massOf[point] < 0) {
        massOf[point] = static_cast<int>(masses_.size());
        const Point& given = problem.points[point];
        masses_.push_back({size(), given.mass, given.mass * problem.gravity});
        start.insert(start.end(), {given.position.real(), given.position.imag(), given.velocity.real(),
                                   given.velocity.imag()});
        differential.resize(start.size(), 1);
      }
      return massOf[point];
    };
    const auto addMultipliers = [&](int count) {
      start.resize(start.size() + count);
      differential.resize(start.size());
      return size() - count;
    };
    for (const Link& link : problem.links) {
      Rod rod{.anchor = link.anchor, .length = std::abs(problem.span(link)), .coupling = link.mass / 6};
      const auto attach = [&](int point) {
        Mass& end = masses_[place(point)];
        end.inertia += link.mass / 3;
        end.weight += link.mass / 2 * problem.gravity;
        return end.index;
      };
      if (link.from != Link::anchored) rod.tail = attach(link.from);
      rod.index = addMultipliers(2);
      rod.head = attach(link.to);
      rods_.push_back(rod);
    }
    if (problem.hasBlade) blade_ = addMultipliers(1);
    for (const int mass : massOf) indexOfPoint.push_back(masses_[mass].index);
  }

  int size() const { return static_cast<int>(start.size()); }

  void residual(const double* y, const double* rate, double* out) const {
    for (const auto& [index, inertia, weight] : masses_) {
      std::fill_n(out + index, 4, 0.0);
      add(out, index, load(rate, index) - load(y, index + 2));
      add(out, index + 2, inertia * load(rate, index + 2) - weight);
    }
    for (const Rod& rod : rods_) {
      const auto [direction, swing] = rod.geometry(y);
      out[rod.index] = rod.length * dot(direction, swing);
      out[rod.index + 1] = rod.length / 2 * (dot(direction, direction) - 1);
      const Planar pull = y[rod.index] * direction, shift = y[rod.index + 1] * direction;
      add(out, rod.head, shift);
      add(out, rod.head + 2, pull);
      if (rod.tail < 0) continue;
      add(out, rod.tail, -shift);
      add(out, rod.tail + 2, rod.coupling * load(rate, rod.head + 2) - pull);
      add(out, rod.head + 2, rod.coupling * load(rate, rod.tail + 2));
    }
    if (blade_ < 0) return;
    const Rod& rod = rods_.front();
    const Planar across = normalOf(rod.geometry(y).first) / 2.0;
    out[blade_] = dot(across, load(y, rod.tail + 2) + load(y, rod.head + 2));
    for (const int end : {rod.tail, rod.head}) add(out, end + 2, y[blade_] * across);
  }

  /// Adds [factor M, G', K'; G; K], in the rows and columns of the velocities, λ and ψ.
  template <typename Add>
  void saddleMatrix(const double* y, double factor, const Add& entry) const {
    const auto border = [&](int multiplier, int velocity, Planar gradient) {
      for (const auto& [index, value] :
           {std::pair(velocity, gradient.real()), {velocity + 1, gradient.imag()}}) {
        entry(multiplier, index, value);
        entry(index, multiplier, value);
      }
    };
    for (const Mass& mass : masses_) diagonal(entry, mass.index + 2, mass.index + 2, factor * mass.inertia);
    for (const Rod& rod : rods_) {
      const Planar direction = rod.geometry(y).first;
      rod.forEnds([&](int end, double sign) {
        border(rod.index, end + 2, sign * direction);
        if (blade_ >= 0) border(blade_, end + 2, normalOf(direction) / 2.0);
      });
      if (rod.tail < 0 || rod.coupling == 0) continue;
      diagonal(entry, rod.tail + 2, rod.head + 2, factor * rod.coupling);
      diagonal(entry, rod.head + 2, rod.tail + 2, factor * rod.coupling);
    }
  }

  /// Adds ∂F/∂y + factor ∂F/∂y'.
  template <typename Add>
  void jacobian(const double* y, double factor, const Add& entry) const {
    saddleMatrix(y, factor, entry);
    const auto row = [&](int equation, int position, Planar gradient) {
      entry(equation, position, gradient.real());
      entry(equation, position + 1, gradient.imag());
    };
    for (const Mass& mass : masses_) {
      diagonal(entry, mass.index, mass.index, factor);
      diagonal(entry, mass.index, mass.index + 2, -1);
    }
    for (const Rod& rod : rods_) {
      const std::pair<Planar, Planar> geometry = rod.geometry(y);
      rod.forEnds([&](int end, double sign) {
        row(rod.index, end, sign * geometry.second);
        row(rod.index + 1, end, sign * geometry.first);
        entry(end, rod.index + 1, sign * geometry.first.real());
        entry(end + 1, rod.index + 1, sign * geometry.first.imag());
        rod.forEnds([&](int other, double otherSign) {
          const double turn = sign * otherSign / rod.length;
          diagonal(entry, other, end, turn * y[rod.index + 1]);
          diagonal(entry, other + 2, end, turn * y[rod.index]);
          if (blade_ < 0) return;
          const double half = sign / (2 * rod.length);
          row(blade_, end, -half * normalOf(load(y, other + 2)));
          row(other + 2, end, {0, -half * y[blade_]});
          row(other + 3, end, {half * y[blade_], 0});
        });
      });
    }
  }

  /// What the saddle matrix must be solved with to give the first accelerations and multipliers.
  void startingForces(double* out) const {
    std::fill_n(out, size(), 0.0);
    for (const Mass& mass : masses_) add(out, mass.index + 2, mass.weight);
    for (const Rod& rod : rods_) {
      const Planar swing = rod.geometry(start.data()).second;
      out[rod.index] = -rod.length * dot(swing, swing);
      if (blade_ < 0) continue;
      out[blade_] =
          -dot(normalOf(swing), load(start.data(), rod.tail + 2) + load(start.data(), rod.head + 2)) / 2;
    }
  }

  std::vector<double> start;
  std::vector<double> differential;  // 1 for positions and velocities, 0 for multipliers
  std::vector<int> indexOfPoint;

private:
  struct Mass {
    int index;
    double inertia;
    Planar weight;
  };

  struct Rod {
    int index = 0, tail = -1, head = 0;
    Planar anchor;
    double length = 0, coupling = 0;

    /// The vector along it and that vector's rate, both over its length.
    std::pair<Planar, Planar> geometry(const double* y) const {
      const double scale = 1 / length;
      if (tail < 0) return {scale * (load(y, head) - anchor), scale * load(y, head + 2)};
      return {scale * (load(y, head) - load(y, tail)), scale * (load(y, head + 2) - load(y, tail + 2))};
    }

    template <typename Visit>
    void forEnds(const Visit& visit) const {
      if (tail >= 0) visit(tail, -1.0);
      visit(head, 1.0);
    }
  };

  template <typename Add>
  static void diagonal(const Add& entry, int row, int column, double value) {
    entry(row, column, value);
    entry(row + 1, column + 1, value);
  }

  std::vector<Mass> masses_;
  std::vector<Rod> rods_;
  int blade_ = -1;
};

struct IdaOptions {
  double newtonCoefficient = 0.01;  // IDA's default is 0.33
  bool testsMultipliers = false;    // in Newton's convergence test; never in the error test
  int highestOrder = 5;
};

/// Lives until its process ends, so it frees only what it makes again for each run.
class IdaTrial : public Trial {
public:
  IdaTrial(const Problem& problem, const IdaOptions& options, double tolerance)
      : equations_(problem), options_(options), tolerance_(tolerance), end_(problem.end) {
    const int size = equations_.size();
    SUNContext_Create(nullptr, &context_);
    for (N_Vector* vector : {&state_, &rate_, &absolute_}) *vector = N_VNew_Serial(size, context_);
    differential_ = N_VMake_Serial(size, equations_.differential.data(), context_);
    for (int i = 0; i < size; ++i) {
      NV_Ith_S(absolute_, i) = equations_.differential[i] != 0 || options.testsMultipliers ? tolerance : 1e10;
    }
    int above = 0, below = 0;
    equations_.jacobian(equations_.start.data(), 1, [&](int row, int column, double) {
      above = std::max(above, column - row);
      below = std::max(below, row - column);
    });
    banded_ = problem.chainLength > 0;
    matrix_ = banded_ ? SUNBandMatrix(size, above, below, context_) : SUNDenseMatrix(size, size, context_);
    solver_ =
        banded_ ? SUNLinSol_Band(state_, matrix_, context_) : SUNLinSol_Dense(state_, matrix_, context_);
  }

  void reset() override {
    startConsistently();
    IDAFree(&memory_);
    memory_ = IDACreate(context_);
    IDAInit(memory_, residual, 0, state_, rate_);
    IDASetUserData(memory_, this);
    IDASVtolerances(memory_, tolerance_, absolute_);
    IDASetLinearSolver(memory_, solver_, matrix_);
    IDASetJacFn(memory_, jacobian);
    IDASetId(memory_, differential_);
    IDASetSuppressAlg(memory_, SUNTRUE);
    IDASetMaxOrd(memory_, options_.highestOrder);
    IDASetNonlinConvCoef(memory_, options_.newtonCoefficient);
    IDASetMaxNumSteps(memory_, -1);
    IDASetMaxErrTestFails(memory_, 50);
    IDASetMaxConvFails(memory_, 50);
    IDASetStopTime(memory_, end_);
  }

  void integrate() override {
    double reached = 0;
    if (IDASolve(memory_, end_, &reached, state_, rate_, IDA_NORMAL) < 0)
      throw std::runtime_error("IDA failed");
  }

  std::vector<Planar> positions() override {
    std::vector<Planar> points;
    for (const int index : equations_.indexOfPoint) points.push_back(load(NV_DATA_S(state_), index));
    return points;
  }

private:
  auto adder() const {
    return [matrix = matrix_, banded = banded_](int row, int column, double value) {
      (banded ? SM_ELEMENT_B(matrix, row, column) : SM_ELEMENT_D(matrix, row, column)) += value;
    };
  }

  void startConsistently() {
    double *state = NV_DATA_S(state_), *rate = NV_DATA_S(rate_);
    std::ranges::copy(equations_.start, state);
    SUNMatZero(matrix_);
    std::vector<bool> used(equations_.size());
    const auto entry = adder();
    equations_.saddleMatrix(state, 1, [&](int row, int column, double value) {
      used[row] = true;
      entry(row, column, value);
    });
    for (int i = 0; i < equations_.size(); ++i) entry(i, i, used[i] ? 0 : 1);
    equations_.startingForces(rate);
    if (SUNLinSolSetup(solver_, matrix_) != 0) throw std::runtime_error("the start is singular");
    SUNLinSolSolve(solver_, matrix_, rate_, rate_, 0);
    for (int i = 0; i < equations_.size(); ++i) {
      if (equations_.differential[i] == 0) state[i] = std::exchange(rate[i], 0);
    }
    for (const int index : equations_.indexOfPoint) add(rate, index, load(state, index + 2));
  }

  static int residual(double, N_Vector state, N_Vector rate, N_Vector out, void* self) {
    static_cast<IdaTrial*>(self)->equations_.residual(NV_DATA_S(state), NV_DATA_S(rate), NV_DATA_S(out));
    return 0;
  }

  static int jacobian(double, double factor, N_Vector state, N_Vector, N_Vector, SUNMatrix, void* self,
                      N_Vector, N_Vector, N_Vector) {
    const auto& trial = *static_cast<IdaTrial*>(self);
    trial.equations_.jacobian(NV_DATA_S(state), factor, trial.adder());
    return 0;
  }

  Equations equations_;
  IdaOptions options_;
  double tolerance_, end_;
  bool banded_ = false;
  SUNContext context_ = nullptr;
  N_Vector state_ = nullptr, rate_ = nullptr, absolute_ = nullptr, differential_ = nullptr;
  SUNMatrix matrix_ = nullptr;
  SUNLinearSolver solver_ = nullptr;
  void* memory_ = nullptr;
};

}  // namespace

std::vector<Variant> idaVariants(const Problem& problem) {
  const auto variant = [&](IdaOptions options, double loosest, double share) {
    return Variant{
        fmt::format("order {}, Newton {}{}", options.highestOrder, options.newtonCoefficient,
                    options.testsMultipliers ? " on all" : ""),
        Variant::Knob::Tolerance, loosest, share * problem.budget,
        [=, &problem](double tolerance) { return std::make_unique<IdaTrial>(problem, options, tolerance); }};
  };
  // On long chains order 2 wins at loose tolerances, where order 5 is erratic.
  const IdaOptions secondOrder{.highestOrder = 2};
  if (problem.chainLength >= 1000) return {variant(secondOrder, 1e-4, 1), variant({}, 1e-8, 4)};
  if (problem.chainLength > 0) {
    return {variant({}, 1e-3, 1.2), variant({.newtonCoefficient = 0.33}, 1e-3, 1),
            variant(secondOrder, 1e-3, 0.1)};
  }
  return {variant({}, 1e-3, 1), variant({.newtonCoefficient = 0.33}, 1e-3, 1),
          variant({.newtonCoefficient = 0.33, .testsMultipliers = true}, 1e-3, 1)};
}

}  // namespace vinculum::bench
