#pragma once

#include <array>
#include <vector>

#include "core/linear/matrix.h"

namespace vinculum::contact {

/// A unit vector among the components of a slip, of which there are up to three.
using Direction = std::array<double, 3>;

enum class Regime {
  Open,
  Idle,      // closed without force, since others keep its gap at 0
  Stuck,     // or closed, where there is no friction
  Slipping,  // in a given direction
  Turning,   // slipping, in a direction that the motion turns
};

struct Mode {
  Regime regime = Regime::Open;
  Direction direction{};

  bool isClosed() const { return regime != Regime::Open; }
  bool slips() const { return regime == Regime::Slipping || regime == Regime::Turning; }
};

/// The rows of one contact point, or of one friction whose bound does not depend on a normal force.
struct Block {
  int first = 0;  // the normal's row, if it has one; those of the slip follow
  bool hasNormal = false;
  int tangents = 0;
  /// Blocks of one group have the kinetic coefficient as soon as one of them slips. Without a normal, the
  /// coefficients are the bounds themselves.
  int group = -1;
  double staticFriction = 0, kineticFriction = 0;
  bool slides = false;   // already, so its direction is known and it cannot stick
  bool flies = false;    // it is open whatever its rate, which is only wanted
  double mobility = 1;   // the rate that a unit force would give if nothing held the coordinates
  double tolerance = 0;  // a force

  int firstTangent() const { return first + (hasNormal ? 1 : 0); }
  int end() const { return firstTangent() + tangents; }
};

/// Signorini's and Coulomb's laws for points that act on one another: rates = free + delassus * forces. The
/// rates are accelerations and the forces forces, or they are velocities and impulses.
struct Problem {
  std::vector<Block> blocks;
  Matrix delassus;
  std::vector<double> free;
};

/// The forces that go with one mode for each block, whether or not they obey the laws.
struct Solution {
  std::vector<Mode> modes;
  std::vector<double> forces, rates;  // by row
  /// By block: how far it is from breaking a law, as a force; and the mode to try if it does.
  std::vector<double> margins;
  std::vector<Mode> remedies;
  /// Independent rows that hold all that is held. If only they had forces, those would be `basisForces`.
  std::vector<int> basis;
  std::vector<double> basisForces;
  /// Row by basis row: the forces of least norm that do what those do.
  Matrix shares;
  bool isRedundant = false;
  /// What rounding may leave in a small force beside the large ones. It adds to every tolerance.
  double rounding = 0;
};

double lengthOf(const double* values, int count);
/// Zeros if the values are.
Direction directionOf(const double* values, int count, double sign = 1);

}  // namespace vinculum::contact
