#pragma once

#include <functional>
#include <optional>
#include <span>

#include "core/bvp/form.h"
#include "core/bvp/watched.h"

namespace vinculum::bvp {

/// Where functions do something sudden along a curve, however briefly. Times are ascending.
struct Features {
  Vector switches;                  // of an if, abs, sign, min or max
  Vector points;                    // those, and more that close in on each narrow pulse or step
  std::optional<double> crowdedAt;  // from here on they were too many to follow
};

/// Halves each interval of a mesh until no watched argument could hide anything in any piece.
class FeatureFinder {
public:
  enum class Of { Time, TimeAndUnknowns };
  /// A curve, which may jump from one interval to the next.
  using Path = std::function<void(int interval, double time, Jet& jet)>;

  FeatureFinder(const Problem& problem, std::span<const Expr> functions, Of what);

  /// Whether there could be features whose times depend on the solution; and whether any is a switch.
  bool followsUnknowns() const { return followsUnknowns_; }
  bool switchesWithUnknowns() const { return switchesWithUnknowns_; }

  Features along(const Vector& mesh, const Path& path);

private:
  class Scan;

  const Problem& problem_;
  Form form_;
  std::vector<Watched> watched_;
  std::vector<bool> isOfTime_;
  bool followsUnknowns_ = false, switchesWithUnknowns_ = false;
  std::optional<PointFunction> arguments_,
      terms_;  // the second: the size of what is rounded in each argument
};

/// The features of the time alone, inside the problem's interval.
Features featuresInTime(const Problem& problem, std::span<const Expr> functions);

}  // namespace vinculum::bvp
