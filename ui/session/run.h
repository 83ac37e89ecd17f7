#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "mechanics/interaction/history.h"
#include "mechanics/interaction/pace.h"
#include "mechanics/simulation/simulation.h"
#include "ui/session/methods.h"

namespace vinculum::ui {

/// One simulation on a thread of its own, and what it has given so far. Only the GUI thread calls this.
class Run {
public:
  /// A stretch in which nothing is changed from outside.
  struct Leg {
    std::shared_ptr<const System> system;
    Sampling sampling;
    Parameters parameters;              // the scene's
    std::vector<double> allParameters;  // those of `system`, which may have a hand's too
    std::optional<Frame> from;
  };
  struct Mark {
    EventRecord event;
    Parameters parameters;
  };

  Run(const Settings& settings, std::size_t bytes);
  /// A motion that is known already.
  explicit Run(History rows);
  ~Run();

  const Settings& settings() const { return settings_; }

  /// Starts afresh, or goes on from the leg's frame and forgets all that was later.
  void begin(Leg leg);
  /// Computes as far as `needed` whatever it costs, and on to `wanted` if that takes no more than a moment.
  void ask(double needed, double wanted);
  /// Takes in what the thread has computed. True if there was anything.
  bool collect();

  const History& history() const { return history_; }
  const std::deque<Mark>& marks() const { return marks_; }
  const RunSummary& summary() const { return summary_; }
  /// Its end, an event or a failure was reached.
  bool stopped() const { return stopped_; }
  const std::string& failure() const { return failure_; }
  /// The failure, or else the warnings, in the window's terms; empty if all is well.
  std::string trouble() const;
  /// The rows that the latest leg has given.
  std::int64_t legRows() const { return legRows_; }

private:
  struct Channel;

  Settings settings_;
  std::shared_ptr<Channel> channel_;
  History history_;
  std::deque<Mark> marks_;
  RunSummary summary_;
  Parameters parameters_;
  int rowsPerStep_ = 1;
  std::int64_t legRows_ = 0;
  bool stopped_ = false;
  std::string failure_;
};

}  // namespace vinculum::ui
