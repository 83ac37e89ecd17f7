#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/symbolic/graph.h"

namespace vinculum {

struct Parameter {
  std::string name;
  Expr symbol;
  Expr definition;        // in terms of other parameters
  Expr minimum, maximum;  // of its slider; may be empty
  std::string unit;
  bool structural = false;  // it shaped the model (a family's size, say), so changing it needs a rebuild
};

/// The value of each parameter by its definition, except that `changed` gives some by index.
/// Refuses one that is not finite.
std::vector<double> parameterValues(const std::vector<Parameter>& parameters,
                                    const std::vector<std::pair<int, double>>& changed = {});

}  // namespace vinculum
