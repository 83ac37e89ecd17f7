#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "core/symbolic/graph.h"

namespace vinculum {

/// The values of expressions of parameters, each node worked out once. It only reads the graph.
class FixedValues {
public:
  void set(Expr parameter, double value) { known_[parameter.id()] = value; }

  /// A variable that was not set is NaN.
  double operator()(Expr root);

private:
  std::unordered_map<std::uint32_t, double> known_;
  std::vector<Expr> pending_;
};

}  // namespace vinculum
