#pragma once

namespace vinculum::app {

/// From now on Ctrl-C ends the program at once, with status 130, unless a DeferInterrupt is alive.
void handleSignals();
bool interrupted();

/// While one lives, Ctrl-C only sets interrupted(), so that there is time to save. A later one still ends the
/// program. Make one only when there is something to save, and the work asks often.
class DeferInterrupt {
public:
  DeferInterrupt();
  DeferInterrupt(const DeferInterrupt&) = delete;
  DeferInterrupt& operator=(const DeferInterrupt&) = delete;
  ~DeferInterrupt();
};

}  // namespace vinculum::app
