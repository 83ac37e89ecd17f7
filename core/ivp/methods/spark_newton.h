#pragma once

#include <vector>

#include "core/ivp/methods/gauss_lobatto.h"
#include "core/ivp/point/rounding.h"
#include "core/ivp/point/scales.h"
#include "core/linear/sparse_lu.h"
#include "core/tape/evaluator.h"

namespace vinculum {

/// Newton's method on the whole stage system of SPARK or EMPRK, with its exact sparse Jacobian: the fallback
/// for stiff steps and for those that cross a singular point.
///
/// The system is linear maps around the tape: unknowns give its inputs, and its outputs give the residuals.
/// So each derivative of an output by an input adds (left map) * diag(derivative) * (right map) to one block.
class SparkNewton {
public:
  /// Works on the stepper's own evaluator and, with nonholonomic constraints, on its nodes.
  SparkNewton(const CompiledDae& dae, std::span<const double> parameters, const GaussLobatto& method,
              const GaussLobatto::Nodes& nodeRule, Evaluator& stages, PointSolver* nodes);

  /// The evaluators' inputs must be current for both, and their outputs for the second.
  bool factor(double h, const PointSolver& mask);
  /// Returns the size of the correction.
  double correct(const State& from, double h, const PointSolver& mask, const Scales& scales);
  void findNoise(double h, const PointSolver& mask, const Rounding& rounding, std::span<double> noise);

private:
  /// Ties an input to an unknown, or an output to a residual, through sign * h^power * matrix.
  struct Map {
    int index = -1;
    const LaneMatrix* matrix = nullptr;
    double sign = 1;
    bool timesStep = false;

    double scale(double h) const { return timesStep ? sign * h : sign; }
  };
  struct Term {
    int side, slope, block;
    Map left, right;
  };

  void connect(const GaussLobatto::Nodes& nodeRule);
  SparseLu analyse(const GaussLobatto::Nodes& nodeRule);
  const Lanes& output(int side, int index) const;
  bool isIdle(int row, const PointSolver& mask) const;
  void solve(const PointSolver& mask);

  const CompiledDae& dae_;
  const GaussLobatto& method_;
  Evaluator& stages_;
  PointSolver* nodes_;
  std::shared_ptr<const CompiledDae::Slopes> slopes_;
  Evaluator slopeEvaluator_;
  const int s_, n_;
  /// Unknowns and residuals are numbered alike: x, λ, ψ, then z and λ at the nodes. Each has s lanes.
  const int firstMultiplier_, firstNode_, count_;
  LaneMatrix identity_{}, lastOnly_{};
  // For the stages, then for the nodes.
  std::array<std::vector<Map>, 2> inputs_;
  std::array<std::vector<std::array<Map, 2>>, 2> outputs_;
  std::vector<Term> terms_;
  std::vector<int> blockRows_;  // the first count_ blocks are those of the diagonal
  SparseLu lu_;
  std::vector<LaneMatrix> blocks_;
  std::vector<Lanes> residuals_;
  std::vector<double> values_, packed_;
};

}  // namespace vinculum
