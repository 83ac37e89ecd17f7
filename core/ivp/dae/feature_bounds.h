#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/ivp/dae/compiled_dae.h"
#include "core/symbolic/interval.h"

namespace vinculum {

/// Bounds what a sine or an exponential can add to the forces f, by interval arithmetic. Features are
/// numbered as in CompiledDae::features.
class FeatureBounds {
public:
  FeatureBounds(const CompiledDae& dae, std::span<const double> parameters);

  /// Those that lie only on branches which the parameters rule out, as the slip of a contact that sticks.
  const std::vector<int>& unused() const { return unused_; }
  /// Whether it is a sine that no kink and no other kind of feature depends on, and so makes nothing narrow.
  bool isPlainWave(int feature) const { return isPlainWave_[feature] != 0; }
  /// Whether it enters the equations through f alone.
  bool canBound(int feature) const { return !users_[feature].empty(); }

  /// Takes the ranges of t, the y and the z, in this order.
  void setRanges(std::span<const Interval> ranges);
  /// By how much each f can differ within those ranges, whatever value the feature takes.
  std::span<const double> swings(int feature);

private:
  struct Node {
    Op op;
    std::array<int, 3> operands{};
    Interval range{-HUGE_VAL, HUGE_VAL};
    double swing = 0;
  };

  /// Of the nodes, those that f depends on with these parameters.
  std::vector<int> nodesInUse();
  double swingOf(const Node& node) const;

  std::vector<Node> nodes_;
  std::vector<int> variables_, forces_;  // positions among the nodes; -1 for a variable that is not there
  std::vector<std::vector<int>> users_;  // the nodes that take each feature's argument
  std::vector<int> unused_;
  std::vector<char> isPlainWave_;
  std::vector<double> swings_;
};

}  // namespace vinculum
