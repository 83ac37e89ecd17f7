#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/bvp/problem.h"
#include "mechanics/model/scope.h"

namespace vinculum {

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

}  // namespace vinculum
