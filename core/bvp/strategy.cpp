#include "core/bvp/strategy.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/bvp/diagnosis.h"
#include "core/bvp/first_mesh.h"
#include "core/bvp/guess.h"
#include "core/bvp/mesh.h"
#include "core/bvp/mirror.h"
#include "core/bvp/rest.h"
#include "core/error.h"

namespace vinculum::bvp {
namespace {

using Kind = Setback::Kind;

// The work after which a nonlinear problem is given up: about two seconds' for a small one, and for a large
// one that of linearising so many intervals. No one attempt may have more than its share.
constexpr double leastPatience = 5e8, patientIntervals = 20000, attemptShare = 0.25;
// A first mesh of so many intervals is allowed whatever the limit.
constexpr int smallMesh = 1000;
// A guess that led to the rest is tried again with its swing about the rest so many times as wide.
constexpr std::array wideningFactors{1.3, 1.7, 2.5, 4.0, 0.6};

class Strategy {
public:
  Strategy(Scheme& scheme, const Options& options, std::vector<Curve> guesses, Monitor& monitor)
      : scheme_(scheme),
        problem_(scheme.problem()),
        options_(options),
        monitor_(monitor),
        guesses_(std::move(guesses)),
        search_(scheme, options, monitor) {}

  Found run() {
    // With least squares, rounding errors grow like a power of the number of intervals.
    const int fewest = scheme_.isOverdetermined() && scheme_.structure().index > 2 ? 3 : 10;
    if (scheme_.isLinear()) {
      solveLinear(fewest);
    } else {
      solveNonlinear(fewest);
    }
    if (found_) return std::move(*found_);
    if (!rest_) failWith(failures_, scheme_, options_, search_);
    rest_->warnings.push_back(
        std::string("the solution is a rest, though ") +
        (scheme_.isLinear() ? "the guess or the start moves: no motion meets these conditions"
         : problem_.curves.empty()
             ? "the guess moves: no motion near it was found to meet the conditions. If there is one, give a "
               "nearer `guess`"
             : "the scene starts in motion: no motion near that was found to meet the conditions. If there "
               "is one, start the scene nearer to it, or change the interval"));
    return std::move(*rest_);
  }

private:
  void solveLinear(int fewest) {
    const Curve start = typedGuess(problem_);
    directly(start, fewest);
    // A coarse mesh may make the equations singular by chance.
    if (!found_ && !rest_ && failures_.setback.kind == Kind::Singular) directly(start, 23);
    if (!found_ && !rest_) withThinLayers(start, fewest);
  }

  void solveNonlinear(int fewest) {
    monitor_.patience = patience();
    const auto each = [&](const auto& way) {
      for (std::size_t i = 0; i < guesses_.size() && !isSettled(); ++i) way(guesses_[i]);
    };
    if (problem_.isInitialValueProblem()) each([&](const Curve& guess) { byMarching(guess); });
    each([&](const Curve& guess) { keepingToMotion(guess, fewest); });
    if (!options_.intervals) each([&](const Curve& guess) { directly(guess, 80); });
    if (!problem_.isInitialValueProblem()) each([&](const Curve& guess) { byDeforming(guess); });
    if (!isSettled() && !rest_) withThinLayers(guesses_.front(), fewest);
    if (problem_.periodic && problem_.curves.empty()) each([&](const Curve& guess) { bySettling(guess); });
    if (scheme_.hasMovingFeatures() && !rest_)
      each([&](const Curve& guess) { byShooting(scheme_.fit(meshFor(guess, fewest), guess)); });
    if (found_) keepToSideOfGuess(fewest);
  }

  // From a swing that is too small, Newton's method may leap across the rest, to a buckle on the other side.
  void keepToSideOfGuess(int intervals) {
    const std::optional<Curve> mirrored =
        mirroredTowards(problem_, scheme_.curveOf(found_->grid), guesses_.front());
    if (!mirrored) return;
    std::optional<Found> first = std::exchange(found_, std::nullopt);
    directly(*mirrored, intervals);
    if (!found_ || mirroredTowards(problem_, scheme_.curveOf(found_->grid), guesses_.front()))
      found_ = std::move(first);
  }

  // Whoever allows more intervals than usual is prepared to wait for them.
  double patience() const {
    return std::max(leastPatience, patientIntervals * scheme_.bytesPerInterval()) *
           std::max(1.0, static_cast<double>(options_.maxIntervals) / Options().maxIntervals);
  }

  bool isSettled() const {
    return found_ || failures_.setback.kind >= Kind::NotAPeriod || failures_.stoppedAt ||
           monitor_.isOutOfPatience();
  }

  enum class Result { Solved, Rest, Failed };

  Result attempt(const Curve& curve, const Vector& mesh, const Vector& kept = {}) {
    const double overall = monitor_.patience;
    if (!scheme_.isLinear()) monitor_.patience = std::min(overall, monitor_.work + attemptShare * overall);
    std::optional<Found> found;
    std::optional<Grid> nearest;
    try {
      found = search_.from(curve, mesh, kept);
    } catch (const Setback& setback) {
      if (!std::exchange(failed_, true) || setback.kind > failures_.setback.kind) failures_.setback = setback;
      nearest = setback.nearest;
    }
    monitor_.patience = overall;
    if (found && isGivenMotion_ && isRest(scheme_, found->grid)) {
      if (!rest_) rest_ = std::move(found);
      return Result::Rest;
    }
    found_ = std::move(found);
    if (nearest && scheme_.hasMovingFeatures() && !std::exchange(hasShot_, true)) byShooting(*nearest);
    return found_ ? Result::Solved : Result::Failed;
  }

  Result attempt(const Reached& reached) {
    return attempt(scheme_.curveOf(*reached.grid), reached.grid->mesh, reached.switches);
  }

  Vector meshFor(const Curve& guess, int intervals) const {
    Vector mesh = firstMesh(problem_, guess, std::min(intervals, search_.maxIntervals()), search_.breaks());
    if (std::ssize(mesh) > std::max(search_.maxIntervals(), smallMesh) && !options_.intervals) {
      throw Error(Failure::Numerics,
                  fmt::format("the equations switch or peak so often that they need over {} intervals; "
                              "shorten the interval, or raise `max_intervals`",
                              mesh.size() - 2));
    }
    return mesh;
  }

  Result directly(const Curve& guess, int intervals) {
    return attempt(guess, options_.intervals ? Vector() : meshFor(guess, intervals));
  }

  // The rest draws Newton's method to itself from any swing that is somewhat too small.
  void keepingToMotion(const Curve& guess, int intervals) {
    if (directly(guess, intervals) != Result::Rest || !isGivenMotion(problem_, guess)) return;
    for (std::size_t i = 0; i < wideningFactors.size() && !isSettled(); ++i)
      directly(widened(guess, scheme_.curveOf(rest_->grid), wideningFactors[i]), intervals);
  }

  // A mesh that is blind to a layer never settles, or leaves a condition with nothing to hold.
  void withThinLayers(const Curve& guess, int intervals) {
    if (options_.intervals || scheme_.isOverdetermined() || failures_.setback.kind == Kind::Sensitive) return;
    const Vector mesh = withPoints(meshFor(guess, intervals), layerPoints(problem_));
    if (std::ssize(mesh) < search_.maxIntervals()) attempt(guess, mesh, mesh);
  }

  double marchingTolerance() const {
    return options_.intervals ? 1e-4 : std::max(search_.tolerance(), 1e-11);
  }

  // Marching always gets on, and only the number of intervals limits it.
  void byMarching(const Curve& guess) {
    monitor_.patience = HUGE_VAL;
    const Reached reached =
        march(scheme_, guess, {}, marchingTolerance(), stopsFor(guess), search_.maxIntervals(), monitor_);
    monitor_.patience = patience() + (reached.grid ? 4 * monitor_.work : 0);
    if (reached.grid) {
      attempt(reached);
    } else if (reached.progress > problem_.start && !scheme_.isOverdetermined() && !options_.intervals) {
      failures_.stoppedAt = reached;
    }
  }

  void byShooting(const Grid& from) {
    if (options_.intervals || scheme_.isOverdetermined() || problem_.isInitialValueProblem()) return;
    const Reached reached = shoot(scheme_, from, marchingTolerance(), stopsFor(scheme_.curveOf(from)),
                                  search_.maxIntervals(), monitor_);
    if (reached.grid) attempt(reached);
  }

  // No step may pass over a point of the first mesh, or it could pass over a pulse.
  Vector stopsFor(const Curve& guess) const {
    const Vector mesh = meshFor(guess, 4);
    return {mesh.begin() + 1, mesh.end() - 1};
  }

  void byDeforming(const Curve& guess) {
    const Reached reached =
        deform(scheme_, guess, meshFor(guess, 20), search_.breaks(), search_.maxIntervals(), monitor_);
    if (reached.grid) attempt(reached);
    if (!reached.grid && failures_.deformed == 0) failures_.deformed = reached.progress;
  }

  // Lets the transient die away, period by period.
  void bySettling(Curve curve) {
    Grid grid = scheme_.fit({problem_.start, problem_.end}, curve);
    for (int period = 1; period <= 32 && !monitor_.isOutOfPatience(); ++period) {
      Reached reached = march(scheme_, curve, scheme_.lastState(grid), 1e-4, stopsFor(curve), 1000, monitor_);
      if (!reached.grid) return;
      if (period % 4 == 0 && attempt(reached) != Result::Failed) return;
      grid = std::move(*reached.grid);
      curve = [last = scheme_.curveOf(grid), end = problem_.end](double /*time*/, Jet& jet) {
        last(end, jet);
      };
    }
  }

  Scheme& scheme_;
  const Problem& problem_;
  const Options& options_;
  Monitor& monitor_;
  std::vector<Curve> guesses_;
  Search search_;

  bool isGivenMotion_ =
      std::ranges::any_of(guesses_, [&](const Curve& guess) { return isGivenMotion(problem_, guess); });
  std::optional<Found> found_, rest_;  // the second is the answer only if no motion is found
  bool failed_ = false, hasShot_ = false;
  Failures failures_;
};

}  // namespace

Found findSolution(Scheme& scheme, const Options& options, std::vector<Curve> guesses, Monitor& monitor) {
  return Strategy(scheme, options, std::move(guesses), monitor).run();
}

}  // namespace vinculum::bvp
