#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/printing/notation.h"
#include "core/symbolic/graph.h"

namespace vinculum {

using NamedExprs = std::vector<std::pair<std::string, Expr>>;

struct Listing {
  struct Definition {
    Printed name, value;
  };

  std::vector<Printed> expressions;
  /// The given names that are used, and names made for parts that recur; each after those that it uses.
  std::vector<Definition> named, shared;
};

/// Writes expressions legibly, in space proportional to their graph. The text reads back to the same values,
/// but for rounding. Those from index `firstDerived` on are multiplied out where that makes them shorter.
Listing printExpressions(std::span<const Expr> expressions, const NamedExprs& names = {},
                         std::size_t firstDerived = SIZE_MAX);

}  // namespace vinculum
