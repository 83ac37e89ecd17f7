#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/bvp/problem.h"
#include "mechanics/model/scope.h"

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

/// A scene's `conditions`, in which each start(...) and end(...) stands as a variable of its own.
class TypedConditions {
public:
  /// Gives start and end their meaning in the scope.
  explicit TypedConditions(Scope& scope);

  void read(const Node& root);
  bool isPeriodic() const { return periodic_; }
  const std::vector<Expr>& equations() const { return equations_; }
  /// As typed, each with its name if it has one.
  const std::vector<std::pair<std::string, std::string>>& texts() const { return texts_; }

  /// Fills in the problem's conditions. `translate` writes an expression in the problem's unknowns.
  void addTo(bvp::Problem& problem, const std::function<Expr(Expr)>& translate) const;

private:
  struct Call {
    Expr variable, argument;
    bool atEnd;
    Location location;
  };

  Scope& scope_;
  std::shared_ptr<std::vector<Call>> calls_;  // the scope holds them too
  std::vector<Expr> equations_;
  std::vector<std::pair<std::string, std::string>> texts_;
  bool periodic_ = false;
};

/// Refuses an expression that uses anything but the time and parameters.
Expr functionOfTime(const Node& node, Scope& scope, const Bindings& bindings, const char* subject);

/// The scene's `exact`, by unknown; empty where it says nothing.
std::vector<Expr> readExact(const Node& root, Scope& scope, const std::vector<Unknown>& unknowns);

}  // namespace vinculum
