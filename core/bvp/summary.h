#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace vinculum {

/// How a boundary value problem was solved, and how well.
struct BoundarySummary {
  std::string method;  // as a scene names it, never `auto`
  std::string choice;  // why, when the method was `auto`
  int stages = 0, intervals = 0;
  int meshes = 0, iterations = 0;  // all that were tried, and Newton's on them
  /// The index, and how the first-order form splits into free constants (d) and constrained ones (a).
  int index = 0, differential = 0, algebraic = 0;
  /// The largest change on another mesh, relative to the size of each unknown.
  double errorEstimate = 0;
  /// Of a periodic solution: above 1, disturbances grow.
  std::optional<double> largestFloquetMultiplier;
  /// The largest constraint on the state at a mesh point, for projected collocation.
  std::optional<double> maxDrift;
  /// The angles of a periodic motion that gain whole turns each period.
  std::vector<std::pair<std::string, int>> turns;
  double seconds = 0, setupSeconds = 0;
  std::vector<std::string> warnings;  // whole sentences

  /// Against the scene's `exact`: by unknown and derivative at the mesh points, and in the norms of Hanke and
  /// März.
  std::vector<std::pair<std::string, double>> maxError;
  std::optional<double> l2Error, h1dError;
};

}  // namespace vinculum
