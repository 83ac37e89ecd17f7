#include "app/interrupt.h"

#include <sys/time.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>

#include "mechanics/io/output_file.h"

namespace vinculum::app {
namespace {

std::atomic<int> deferrals = 0;
std::atomic<long> interruptedAt = 0;  // in milliseconds

/// After a Ctrl-C, a reader that takes nothing for this long is not waited for.
constexpr suseconds_t readersMicroseconds = 250'000;

void onTick(int /*signal*/) {
  OutputFile::stopWaitingForReaders();
}

// One Ctrl-C can arrive twice, from the terminal and from a wrapper, so only a later one counts as insisting.
void onInterrupt(int /*signal*/) {
  timespec clock{};
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const long now = 1 + clock.tv_sec * 1000 + clock.tv_nsec / 1'000'000;
  if (interruptedAt == 0) interruptedAt = now;
  if (deferrals == 0 || now - interruptedAt > 500) _exit(static_cast<int>(Failure::Interrupted));
  struct sigaction tick {};  // without SA_RESTART, so that it breaks into a write
  tick.sa_handler = onTick;
  sigaction(SIGALRM, &tick, nullptr);
  const itimerval ticks{{0, readersMicroseconds}, {0, readersMicroseconds}};
  setitimer(ITIMER_REAL, &ticks, nullptr);
}

}  // namespace

void handleSignals() {
  // A closed pipe and a file at its size limit then show as failed writes.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGINT, onInterrupt);
  std::signal(SIGTERM, onInterrupt);
  if (std::signal(SIGHUP, onInterrupt) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // under nohup
}

bool interrupted() {
  return interruptedAt != 0;
}

DeferInterrupt::DeferInterrupt() {
  ++deferrals;
}

DeferInterrupt::~DeferInterrupt() {
  --deferrals;
}

}  // namespace vinculum::app
