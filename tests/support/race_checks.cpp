// Linked into the tests in sanitized builds, so that the race check reports only our own races.

/// Qt's locks are not instrumented, so Qt Test's watchdog seems to race with its own end. We use no
/// QWaitCondition.
extern "C" const char* __tsan_default_suppressions() {
  return "race:QWaitCondition::~QWaitCondition";
}
