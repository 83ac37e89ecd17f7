#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "mechanics/start/start.h"
#include "mechanics/system/frame.h"
#include "mechanics/system/system.h"

namespace vinculum {

struct EventRecord {
  std::string name;
  Frame frame;
};

struct RunSummary {
  Method method = Method::Auto;  // the one in use, never Auto
  int stages = 0;
  std::string choice;  // why, when the method was `auto`
  std::int64_t steps = 0, rejected = 0, iterations = 0, factorisations = 0;
  double seconds = 0;  // in the steps, without rows
  double maxEnergyError = 0, maxDriftPosition = 0, maxDriftVelocity = 0;
  std::vector<std::string> warnings;  // about the run, as whole sentences
  std::vector<EventRecord> events;
};

/// Refuses, with Error(Failure::Input), settings that no run could use.
void validate(const Settings& settings);

/// One run, pulled row by row. Failed numerics throw Error(Failure::Numerics); summary() and current() then
/// still describe the last good step.
class Simulation {
public:
  /// Empty parameters mean the scene's own.
  Simulation(std::shared_ptr<const System> system, const Settings& settings,
             std::vector<double> parameters = {});
  /// Goes on from a frame of a system with the same coordinates, at the frame's time and with its energy
  /// error: whatever energy the change of system, parameters or state adds is booked as work. Rows stay on
  /// the grid of settings.start; the first is the frame itself, moved onto the constraints.
  Simulation(std::shared_ptr<const System> system, const Settings& settings, std::vector<double> parameters,
             const Frame& from);
  ~Simulation();

  const Start& start() const;

  /// Called now and then with the time reached. Returning false throws Error(Failure::Interrupted).
  void onProgress(std::function<bool(double time)> keepGoing);

  /// The next row, valid until the next call; null after the last.
  const Frame* nextRow();
  /// Runs to the end without rows, through the same steps, and returns the last.
  const Frame& finish();
  /// The state after the last step.
  const Frame& current();

  const RunSummary& summary() const;
  /// Hands over the events found so far, so that an endless run need not pile them up.
  std::vector<EventRecord> takeEvents();

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace vinculum
