#pragma once

#include <compare>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <vector>

#include "core/ivp/dae/compiled_dae.h"
#include "core/ivp/dae/features.h"
#include "core/ivp/phases/typed_friction.h"

namespace vinculum {

/// Something that holds a solution at some times and not at others.
struct Site {
  enum class Kind {
    Friction,  // a jump of f with a velocity
    Kink,      // a jump of f with a position, on which a motion may come to rest
    Point,     // of a contact
  };

  Kind kind = Kind::Point;
  Expr gap;                // of (t, y); for a kink, the function at whose zero it lies
  std::vector<Expr> slip;  // of (t, y, z), but a point's of (t, y, y'); for a kink, the rate of that function
  /// If not empty, a length: the point exists while that is positive or, with `existsAtZero`, zero too.
  Expr presence;
  bool existsAtZero = false;
  int contact = -1;
  bool hasFeatures = false;  // its gap may, as a typed road has a hump; that between two solids has none

  int rowCount() const { return static_cast<int>(slip.size()) + (kind == Kind::Point ? 1 : 0); }
};

/// What the points of one contact share. All are expressions of the parameters.
struct ContactLaw {
  Expr staticFriction, kineticFriction, restitution, size;
};

/// A friction of f whose work counts as dissipated: its slip and its bound.
struct CountedFriction {
  Expr slip, bound;
};

/// The sites that a system is compiled with, beside the frictions, which it always has. A point that never
/// closes so costs nothing but its gap.
struct Roster {
  std::set<int> sites;
  /// (p, q): where p slips, its normal force may have a share of the multipliers of q.
  std::set<std::pair<int, int>> couplings;

  auto operator<=>(const Roster&) const = default;
};

/// A system in which each site of a roster is one constraint on velocities for its gap, and one for each
/// component of its slip. Their multipliers are minus a point's forces, or a friction's shares. An ActiveSet
/// switches them, and further parameters, which follow the system's own, say how each site slips.
struct RosterDae {
  /// A site's parameters.
  enum Parameter { IsTurning, Coefficient, FirstDirection, IsHeld = IsTurning, ParametersOfASite = 5 };
  struct Place {
    int constraint = -1, parameter = -1;
  };

  Roster roster;
  std::unique_ptr<CompiledDae> dae;
  std::vector<Place> places;                     // by site
  std::map<std::pair<int, int>, int> couplings;  // the parameter for the first multiplier of q
  /// For each friction, its bound at rest over that in motion. Its inputs are those of the system up to t.
  /// Null if f tests no slip for being 0.
  std::shared_ptr<const Tape> restBounds;
};

/// A point's rates, and all that they take to linearise.
struct PointRows {
  /// Outputs: each row's rate; its own rate for z' = 0; the slopes by z; the slopes by the velocities.
  std::shared_ptr<const Tape> tape;
  std::vector<int> inputs;  // in y, z, t
  std::vector<SparseEntry> slopes, forces;
};

/// A MixedDae with contacts and jumps. Shared between threads.
class NonsmoothDae {
public:
  struct Definition {
    MixedDae dae;
    /// The same without the forces that depend on multipliers; empty if there are none.
    std::vector<Expr> idealF;
    Expr idealIntegrandF;
    std::vector<Site> points;
    std::vector<ContactLaw> contacts;
    std::vector<CountedFriction> counted;
  };

  NonsmoothDae(Definition definition, std::recursive_mutex& graphMutex);

  const MixedDae& equations() const { return definition_.dae; }
  /// Without sites and with ideal constraints only: for the start, for impacts, and for all of a run that
  /// has nothing else.
  const CompiledDae& ideal() const { return *ideal_; }
  bool forcesUseMultipliers() const { return !definition_.idealF.empty(); }
  /// Whether ideal() is all that a run needs until it holds a kink.
  bool startsIdeal() const { return !forcesUseMultipliers() && frictionCount_ == 0; }

  /// Those of typedFrictions() come first, in their order.
  const std::vector<Site>& sites() const { return sites_; }
  int firstPoint() const { return static_cast<int>(typed_.all().size()); }
  const TypedFrictions& typedFrictions() const { return typed_; }
  const std::vector<ContactLaw>& contacts() const { return definition_.contacts; }
  const std::vector<CountedFriction>& counted() const { return definition_.counted; }
  /// The site of each of those; -1 where its bound is 0 whatever the parameters.
  const std::vector<int>& countedSites() const { return countedSites_; }

  /// Of y, z and t. For each site its gap; then its presence, or for a kink the gap's rate. A second section
  /// has the arguments of the gaps' features.
  const std::shared_ptr<const Tape>& gaps() const { return gaps_; }
  std::span<const Feature> gapFeatures() const { return gapFeatures_; }
  /// Of the parameters: the four numbers of each contact's law, then the bound of each counted friction.
  const std::shared_ptr<const Tape>& laws() const { return laws_; }

  /// These are compiled on first use.
  std::shared_ptr<const RosterDae> with(const Roster& roster) const;
  const PointRows& rowsOf(int site) const;

private:
  MixedDae idealised() const;
  void compileGapsAndLaws();
  std::vector<Expr> ratesOf(const Site& site) const;
  std::vector<Expr> inState(const std::vector<Expr>& functions) const;

  friend class RosterCompiler;

  const Definition definition_;
  std::recursive_mutex& graphMutex_;
  const std::vector<Expr> velocities_;
  const TypedFrictions typed_;
  int frictionCount_ = 0;
  std::vector<Site> sites_;
  std::vector<int> countedSites_;
  std::unique_ptr<CompiledDae> ideal_;
  std::vector<Feature> gapFeatures_;
  std::shared_ptr<const Tape> gaps_, laws_;
  mutable std::map<Roster, std::shared_ptr<const RosterDae>> rosters_;
  mutable std::map<int, PointRows> rows_;
};

}  // namespace vinculum
