#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "mechanics/interaction/grip.h"
#include "ui/session/job.h"

namespace vinculum::ui {

struct LoadedScene;

/// The user's hold on one shape, and the slow work that it takes.
class Hand {
public:
  /// The first is told that the pull has changed; the second, why the hand has let go.
  Hand(std::function<void()> onChange, std::function<void(const Error&)> onFailure)
      : onChange_(std::move(onChange)), onFailure_(std::move(onFailure)) {}

  void grab(const std::shared_ptr<const LoadedScene>& scene, int shape, Point local, Point target,
            std::vector<double> parameters, const Frame& frame);
  void moveTo(Point target);
  void release();
  /// Lets go at once, with nothing left to do.
  void drop();

  bool holding() const { return holding_; }
  int shape() const { return shape_; }
  Point local() const { return local_; }
  Point target() const { return target_; }
  /// Null unless it holds something and is ready to pull.
  const Grip* grip() const { return holding_ && mass_ ? grip_.get() : nullptr; }
  std::vector<double> pulling(const std::vector<double>& parameters, double frequency) const {
    return Grip::pulling(parameters, local_, target_, *mass_, frequency);
  }

  /// It has moved since the last `carry` or `keepUp`, or one is under way.
  bool busy() const { return moved_ || job_.running(); }
  /// While paused: moves the mechanism after the hand, if that has moved and nothing is under way.
  void carry(std::vector<double> parameters, const Frame& frame, std::function<void(const Frame&)> then);
  /// While playing, the spring does that.
  void keepUp() { moved_ = false; }

private:
  void fail(const Error& error);

  std::function<void()> onChange_;
  std::function<void(const Error&)> onFailure_;
  std::weak_ptr<const LoadedScene> scene_;
  std::shared_ptr<const Grip> grip_;  // of scene_ and shape_, kept for the next time
  std::optional<double> mass_;
  int shape_ = -1;
  Point local_, target_;
  bool holding_ = false, moved_ = false;
  Job job_;
};

}  // namespace vinculum::ui
