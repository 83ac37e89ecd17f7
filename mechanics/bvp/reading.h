#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/bvp/problem.h"
#include "mechanics/model/scope.h"

// What the readers of equations, mechanisms and conditions share.
namespace vinculum {

/// The items of a list, or the members of a map with its families expanded.
std::vector<Member> itemsOf(const Node& listOrMap, Scope& scope);

/// `x` and `x''`, say.
std::string nameOf(Expr variable);

/// Which unknown, and which of its derivatives, a variable is.
class ComponentIndex {
public:
  explicit ComponentIndex(const std::vector<Unknown>& unknowns);
  std::optional<bvp::Component> operator()(Expr variable) const;

private:
  std::unordered_map<std::uint32_t, int> unknowns_;
};

/// Refuses an expression that uses anything but the time and parameters.
Expr functionOfTime(const Node& node, Scope& scope, const Bindings& bindings, const char* subject);

/// The scene's `exact`, by unknown; empty where it says nothing.
std::vector<Expr> readExact(const Node& root, Scope& scope, const std::vector<Unknown>& unknowns);

}  // namespace vinculum
