#pragma once

#include <initializer_list>
#include <vector>

#include "core/symbolic/graph.h"

namespace vinculum {

inline std::vector<Expr> joined(std::initializer_list<std::vector<Expr>> lists) {
  std::vector<Expr> all;
  for (const auto& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

inline void append(std::vector<Expr>& list, const std::vector<Expr>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

inline std::vector<Expr> negated(std::vector<Expr> list) {
  for (Expr& element : list) element = -element;
  return list;
}

inline Expr dot(Graph& graph, std::span<const Expr> a, std::span<const Expr> b) {
  Expr sum = graph.constant(0);
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

inline std::vector<Expr> newVariables(Graph& graph, std::size_t count, const char* name) {
  std::vector<Expr> variables(count);
  for (Expr& variable : variables) variable = graph.variable(name);
  return variables;
}

}  // namespace vinculum
