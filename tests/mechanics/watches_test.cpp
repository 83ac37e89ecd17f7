#include <fmt/format.h>

#include "tests/support/checks.h"
#include "tests/support/runs.h"

using namespace vinculum;
using namespace vinculum::testing;

namespace {

SystemPointer particle(const std::string& start, const std::string& force) {
  return typed(
      fmt::format("coordinates: {{x: {{{}}}}}\nkinetic: x'^2/2\nforces: {{x: \"{}\"}}", start, force));
}

auto summaryOf(const SystemPointer& system, const Settings& settings) {
  Simulation run(system, settings);
  run.finish();
  return run.summary();
}

}  // namespace

/// The watches on features and on growth spend nothing on what cannot matter, and tell of what does.
class WatchesTest : public QObject {
  Q_OBJECT

private slots:
  void aFaintWaveCostsNoSteps() {
    const auto stepsWith = [](const std::string& wave) {
      return summaryOf(particle("position: 1", "-x + " + wave), {.end = 300}).steps;
    };
    const auto plain = stepsWith("1e-30*t");
    for (const char* wave : {"1e-14*sin(1e6*t)", "1e-15*x*cos(1e4*x)", "exp(-(t + 6)^2)*sin(1000*t)",
                             "1e-14*exp(100*(cos(1e3*t) - 1))"})
      CHECK_BELOW(static_cast<double>(stepsWith(wave)), 1.1 * static_cast<double>(plain));
  }

  void aBurstOfAFastWaveStillCounts() {
    // The Fourier transform of a Gaussian.
    const SystemPointer system = particle("velocity: 1", "exp(-((t - 4.321)/1e-3)^2)*cos(3e3*(t - 4.321))");
    CHECK_NEAR(lastFrame(system, {}).velocity[0], 1 + 1e-3 * std::sqrt(std::acos(-1)) * std::exp(-2.25),
               1e-9);
  }

  void aBranchThatIsRuledOutCostsNoSteps() {
    const auto stepsWith = [](const char* force) {
      return summaryOf(typed(fmt::format("parameters: {{rough: 0}}\ncoordinates: {{x: 1}}\nkinetic: x'^2/2\n"
                                         "forces: {{x: \"-x + if(rough > 0, {}, 0)\"}}",
                                         force)),
                       {.end = 300})
          .steps;
    };
    QCOMPARE(stepsWith("1/(1e-12 + x^2)"), stepsWith("x^2"));
  }

  void aModeAtPerfectRestCostsNoSteps() {
    const SystemPointer system =
        typed("coordinates: {a: 0, y: 1}\nkinetic: (a'^2 + y'^2)/2\npotential: 1e8*cos(a) + y^2/2");
    const auto summary = summaryOf(system, {.method = Method::Radau});
    QVERIFY(summary.steps < 100);
    QVERIFY(summary.warnings.empty());
  }

  // Each speed is back at 1 by t = 10.
  void regrowthFromBelowTheToleranceIsWarnedOf() {
    for (const char* force : {"10*(t - 5)*x'", "8*sign(t - 5)*x'"}) {
      for (const Settings& settings : {Settings{}, Settings{.step = 0.01}}) {
        const auto summary = summaryOf(particle("velocity: 1", force), settings);
        QVERIFY(!summary.warnings.empty());
        CHECK_MENTIONS(summary.warnings.back(), "died away");
      }
    }
  }

  void growthFromASeedTooSmallToResolveIsWarnedOf() {
    const auto warningsFrom = [](const char* seed) {
      return summaryOf(
                 typed(fmt::format("coordinates: {{x: {{velocity: {}}}, y: 1}}\nkinetic: (x'^2 + y'^2)/2\n"
                                   "forces: {{x: 5*x'*(1 - x')*(1 + 1e-12*y), y: -y}}",
                                   seed)),
                 {})
          .warnings;
    };
    QCOMPARE(warningsFrom("1e-20").size(), 1U);
    CHECK_MENTIONS(warningsFrom("1e-20").front(), "too small");
    QVERIFY(warningsFrom("1e-8").empty());
  }

  void aSmallMotionThatRadauTakesOverIsNot() {
    const SystemPointer strut = typed(
        "coordinates: {x: 0, y: {velocity: 1}}\nkinetic: (x'^2 + y'^2)/2\n"
        "forces: {x: 1e4*((y - 30)*x - x^3) - 2000*x' + 1e-7}");
    QVERIFY(summaryOf(strut, {.end = 60}).warnings.empty());
  }

  void aShallowDipOrALatePushIsNot() {
    const SystemPointer shallow = particle("velocity: 1", "(t - 5)*x'");
    CHECK_NEAR(lastFrame(shallow, {}).velocity[0], 1, 1e-6);
    QVERIFY(summaryOf(shallow, {}).warnings.empty());
    QVERIFY(summaryOf(particle("velocity: 1", "-10*x' + exp(-4*(t - 9)^2)"), {}).warnings.empty());
  }
};

QTEST_APPLESS_MAIN(WatchesTest)
#include "watches_test.moc"
