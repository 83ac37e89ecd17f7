#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/bvp/overlooked.h"

namespace vinculum::bvp {

/// A solution that has been checked on a second mesh.
struct Found {
  Grid grid;
  double errorEstimate = 0;
  std::optional<double> largestFloquetMultiplier;
  std::vector<std::string> warnings;
};

/// How one attempt failed. The later kinds say more about the problem.
struct Setback {
  enum class Kind {
    NotFinite,
    Singular,
    Diverged,
    Unresolved,
    Unmet,
    Elusive,  // a narrow feature moves with the solution, and no mesh holds it
    Sensitive,
    NotUnique,
    NoSolution,
    NotAPeriod,
    Inaccurate
  };

  Kind kind = Kind::NotFinite;
  double time = 0;   // where, for NotFinite, Singular, Unresolved and Elusive
  double value = 0;  // the best error estimate, or what is left of the conditions or equations
  int intervals = 0;
  std::optional<Grid> nearest;  // for Elusive
};

/// Takes one starting curve to a checked solution: on the mesh that the options fix, or on one that it adapts
/// to their tolerance.
class Search {
public:
  Search(Scheme& scheme, const Options& options, Monitor& monitor);

  double tolerance() const { return options_.tolerance.value_or(1e-9); }
  /// The most intervals that the options and the memory allow.
  int maxIntervals() const { return maxIntervals_; }
  const Vector& breaks() const { return timeBreaks_; }

  /// The points `kept` stay in the mesh, and the equations may switch at them. Throws a Setback.
  Found from(const Curve& curve, const Vector& mesh, const Vector& kept);

private:
  struct Solved {
    Grid grid;
    double grip = 1, mismatch = 0;
    double slack = 0;  // the error that Newton's method could not remove
    std::optional<double> floquet;
  };
  struct Refined {
    Solved solved;
    double error = 0;
  };

  Solved solveOn(const Vector& mesh, const Curve& curve);
  std::optional<Solved> tryOn(const Vector& mesh, const Curve& curve);
  Found onFixedMesh(const Curve& curve);
  Found adaptively(const Curve& curve, const Vector& mesh);
  Solved withOwnFeatures(Solved solved);
  Refined refine(Solved coarse);
  Overlooked overlooked(const Grid& grid);
  void addBreaks(const Vector& times);
  bool losesGrip(const Solved& coarse, const Solved& fine);
  bool isDecidedByRounding(const Grid& grid);
  static bool staysUnmet(const Solved& coarse, const Solved& fine);
  [[noreturn]] void failAsSingular(const Solved& solved);
  void requireMet(const Solved& solved, double allowed);
  Found acceptAdapted(Solved solved, double estimate, double allowed);
  Found accept(Solved solved, double estimate, double allowed);

  Scheme& scheme_;
  const Problem& problem_;
  const Options& options_;
  Monitor& monitor_;
  int maxIntervals_;
  Vector timeBreaks_, breaks_;        // the second: also those located in this attempt
  bool lowersFloors_ = true;          // false when that has led nowhere
  std::optional<Component> lowered_;  // one whose floor was lowered in this attempt
};

}  // namespace vinculum::bvp
