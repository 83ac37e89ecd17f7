#pragma once

#include <span>
#include <unordered_set>
#include <vector>

#include "core/ivp/dae/mixed_dae.h"

namespace vinculum {

/// A place where f jumps, and on which a solution may therefore be held (Filippov, "Differential Equations
/// with Discontinuous Righthand Sides"). Between the two sides f is a blend.
struct TypedFriction {
  /// One function of the velocities, whose sign f uses, or those of a vector that f divides by its length.
  /// For a kink, one function of the positions.
  std::vector<Expr> slip;
  bool isKink = false;
  /// Variables: those that stand for slip/|slip|, and one that stands for slip == 0.
  std::vector<Expr> share;
  Expr atRest;
};

/// Says which expressions depend on z. Hold the graph's lock.
class Speeds {
public:
  explicit Speeds(const std::vector<Expr>& z);

  bool areIn(Expr expression) const;

private:
  std::unordered_set<std::uint32_t> z_;
  mutable std::vector<bool> known_;  // by node
};

/// The jumps of a system's f, and the rewriting that makes expressions smooth in their shares.
class TypedFrictions {
public:
  explicit TypedFrictions(const MixedDae& dae);

  const std::vector<TypedFriction>& all() const { return frictions_; }
  /// That whose one slip is this or its negative; -1 if there is none.
  int indexOf(Expr slip) const;
  /// Whether f has a value of its own where some velocity is 0, but none of these frictions goes with that.
  bool hasLoneEquality() const { return hasLoneEquality_; }

  /// Puts the variables of the frictions that are `wanted` in place of all that jumps with them.
  std::vector<Expr> lifted(std::span<const Expr> functions, const std::vector<bool>& wanted) const;
  /// The same for results, of all frictions. There a condition that f does not use is not blended: it is true
  /// or false as it is at 0, where `isStuck` of its friction is 1.
  std::vector<Expr> liftedResults(std::span<const Expr> functions, std::span<const Expr> isStuck) const;

private:
  class Lifting;

  void findCandidates(const MixedDae& dae);
  void keepThoseThatJump(const MixedDae& dae);

  Speeds speeds_;
  std::vector<TypedFriction> frictions_;
  std::unordered_set<std::uint32_t> inForces_;
  bool hasLoneEquality_ = false;
};

/// slip/|slip|, or zeros where the slip is 0.
std::vector<Expr> slipDirection(const std::vector<Expr>& slip);

}  // namespace vinculum
