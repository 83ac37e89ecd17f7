#include "mechanics/interaction/mode_motion.h"

#include <numbers>

#include "mechanics/start/start.h"

namespace vinculum {
namespace {

using std::numbers::pi;

constexpr int samples = 32;
constexpr double largestTurn = 0.35;

Frame displaced(Frame frame, const Mode& mode, double amplitude, double phase) {
  for (std::size_t i = 0; i < frame.position.size(); ++i)
    frame.position[i] += (mode.position[i] * std::polar(amplitude, phase)).real();
  return frame;
}

double amplitudeFor(Placer& placer, const Frame& base, const Mode& mode, double reach) {
  constexpr double probe = 1e-6;
  const std::vector<Pose> rest = placer(base).poses;
  double largest = 0;  // as a share of what is allowed
  for (const double phase : {0.0, pi / 2}) {
    const std::vector<Pose>& poses = placer(displaced(base, mode, probe, phase)).poses;
    for (std::size_t i = 0; i < poses.size(); ++i) {
      const Pose &a = rest[i], &b = poses[i];
      const double swing = length(unit(b.to - b.at) - unit(a.to - a.at));
      largest = std::max({largest, length(b.at - a.at) / reach, length(b.to - a.to) / reach,
                          2 * length((a.turn.inverse() * b.turn).v) / largestTurn,
                          a.to == Point{} ? 0 : swing / largestTurn});
    }
  }
  // Below that, what was measured is of second order: the mode moves nothing that is drawn.
  return largest > 1e-4 * probe ? probe / largest : largestTurn;
}

}  // namespace

History modeMotion(const System& system, Placer placer, const Parameters& parameters, const Frame& base,
                   const Mode& mode, double reach, double seconds) {
  placer.setParameters(*parameters);
  const double amplitude = amplitudeFor(placer, base, mode, reach);
  std::vector<Frame> frames;
  for (int k = 0; k < samples; ++k) {
    Frame frame = displaced(base, mode, amplitude, 2 * pi * k / samples);
    try {
      frame = findStartNear(system, *parameters, frame).frame;
    } catch (const Error&) {
      // So large a swing may lie beyond the linkage's reach; the linear shape is still the mode.
    }
    frames.push_back(std::move(frame));
  }

  // Time here is the animation's, so shapes that move with the scene's time must be shown at base.time.
  History history;
  const double interval = seconds / samples;
  for (int k = 0; k <= samples; ++k) {
    Frame frame = frames[k % samples];
    frame.time = k * interval;
    for (std::size_t i = 0; i < frame.position.size(); ++i)
      frame.velocity[i] =
          (frames[(k + 1) % samples].position[i] - frames[(k + samples - 1) % samples].position[i]) /
          (2 * interval);
    history.add(frame, parameters);
  }
  return history;
}

}  // namespace vinculum
