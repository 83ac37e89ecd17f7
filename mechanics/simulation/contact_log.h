#pragma once

#include <set>

#include "core/ivp/phases/phases.h"
#include "mechanics/simulation/simulation.h"

namespace vinculum {

/// Turns the instants of a run into the events of its contacts and of its joints' frictions.
class ContactLog {
public:
  /// The phases are at their start.
  ContactLog(const System& system, const Phases& phases, double endOfRun);

  /// Appends the events of the instant that the phases have just passed, with the frame after it.
  void record(const Frame& frame, std::vector<EventRecord>& events);

private:
  std::vector<int> states() const;
  const std::string& nameOf(std::size_t index) const;

  const System& system_;
  const Phases& phases_;
  const double endOfRun_;
  // Of the contacts, and then of the joints' frictions.
  std::vector<int> before_, after_;  // the last instant; the first is empty while that is the start
  std::vector<double> settledAt_;
  std::set<int> struck_;                                 // in the last instant
  std::vector<std::pair<std::string, double>> changes_;  // its other events, which a tie may yet undo
};

}  // namespace vinculum
