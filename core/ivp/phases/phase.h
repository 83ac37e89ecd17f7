#pragma once

#include <exception>
#include <utility>
#include <vector>

#include "core/contact/problem.h"

namespace vinculum {

using SiteMode = contact::Mode;
using contact::Regime;

/// What a site exerts: a point's normal force and friction, or in `tangential` a friction's shares.
struct SiteForce {
  double normal = 0;
  contact::Direction tangential{};
};

/// How the sites act between two instants.
struct Phase {
  /// A site's row that is a constraint of the phase, with its multiplier at the start.
  struct Hold {
    int site, row;
    double multiplier;
  };
  /// The part of a multiplier in the normal force of a point that slips.
  struct Share {
    int site, source, row;
    double weight;
  };

  std::vector<SiteMode> modes;       // by site
  std::vector<double> coefficients;  // of friction, by site
  std::vector<int> closed;           // the sites that are not open
  /// Those whose forces are not simply their multipliers: redundant ones, and frictions with a bound of 0 or
  /// one of their own at rest.
  std::vector<int> intricate;
  std::vector<Hold> holds;
  std::vector<Share> shares;
  std::vector<double> multipliers;  // of the system's own constraints, at the start
};

/// What has ended a phase.
struct Trigger {
  enum class Kind {
    Gap,       // of an open point has closed
    Presence,  // a closed point has ceased to exist
    Force,     // has reached its bound
    Slip,      // has ended
    Turn,      // a slip has left its first direction
    Rest,      // the motion may have come to rest on a kink
  };

  int site;
  Kind kind;
};

/// What happened between two phases.
struct Instant {
  struct Settling {
    int site;
    double time;  // at which its impacts would have ended
  };

  std::vector<int> impacts;                      // the points that arrived
  std::vector<std::pair<int, double>> impulses;  // normal, by point
  std::vector<Settling> settled;
  double loss = 0;
  int ambiguous = -1;    // a site where the laws allowed several motions
  int staleShares = -1;  // one whose share of a redundant load has had to be renewed
  /// It only completes the instant before, at which something stood exactly on its bound.
  bool continuesLast = false;
};

/// Why the motion cannot go on, for the caller to put into its user's terms.
struct ContactFailure : std::exception {
  enum class Cause {
    Overlap,    // at a start
    Paradox,    // no finite forces obey the laws, where a point slides
    NoForces,   // or where none does
    NoImpulse,  // the same for an impact
    Nonlinear,  // an impact, where momenta or constraints are not linear in the velocities
    Chatter,    // instants follow one another and time stands still
  };

  ContactFailure(Cause why, double when, int where, double howMuch = 0)
      : cause(why), time(when), site(where), depth(howMuch) {}
  const char* what() const noexcept override { return "a contact failed"; }

  Cause cause;
  double time;
  int site;
  double depth;  // of an overlap
};

}  // namespace vinculum
