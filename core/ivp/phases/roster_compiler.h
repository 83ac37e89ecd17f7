#pragma once

#include "core/ivp/phases/nonsmooth_dae.h"

namespace vinculum {

/// Makes one RosterDae. The graph must be locked.
class RosterCompiler {
public:
  RosterCompiler(const NonsmoothDae& system, const Roster& roster);

  std::shared_ptr<const RosterDae> compile();

private:
  void moveMultipliersIntoF();
  void declareSites();
  Expr parameterOf(int site, int which) const;
  Expr multiplierOf(int site, int row) const;
  /// The direction in which a site slips.
  std::vector<Expr> directionOf(int site, const std::vector<Expr>& slip) const;
  void addFrictions();
  void compileRestBounds(const std::vector<Expr>& lifted, const std::vector<Expr>& shares,
                         const std::vector<Expr>& values);
  void addPoints();

  const NonsmoothDae& system_;
  MixedDae dae_;
  Graph& graph_;
  std::shared_ptr<RosterDae> made_;
};

}  // namespace vinculum
