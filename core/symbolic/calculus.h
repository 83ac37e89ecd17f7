#pragma once

#include <span>
#include <vector>

#include "core/symbolic/graph.h"

namespace vinculum {

/// A sparse matrix of expressions: its entries that are not identically zero, by row and then column.
struct SparseExprs {
  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<Expr> values;
};

/// By reverse mode, at a cost proportional to the expression.
std::vector<Expr> gradient(Expr function, std::span<const Expr> variables);

/// By one reverse sweep a row, each over that row's own nodes only.
SparseExprs jacobian(std::span<const Expr> functions, std::span<const Expr> variables);

/// The derivatives along a direction in which each variable moves at its rate and all else stands still.
std::vector<Expr> directionalDerivatives(std::span<const Expr> functions, std::span<const Expr> variables,
                                         std::span<const Expr> rates);

/// Total time derivatives, in which each variable moves at Graph::rate.
std::vector<Expr> timeDerivatives(std::span<const Expr> functions);
Expr timeDerivative(Expr function);

/// Replaces all the nodes `from` (variables or not) at once.
std::vector<Expr> substitute(std::span<const Expr> functions, std::span<const Expr> from,
                             std::span<const Expr> to);
Expr substitute(Expr function, std::span<const Expr> from, std::span<const Expr> to);

/// The variables that appear, time and parameters too, in the order they were made.
std::vector<Expr> variablesOf(std::span<const Expr> functions);
std::vector<Expr> variablesOf(Expr function);

bool dependsOn(std::span<const Expr> functions, std::span<const Expr> variables);

/// For one-off use; an Evaluator is far faster when called again. A variable with no value is NaN.
std::vector<double> evaluate(std::span<const Expr> functions, std::span<const Expr> variables,
                             std::span<const double> values);

}  // namespace vinculum
