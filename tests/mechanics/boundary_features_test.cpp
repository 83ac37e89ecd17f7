// Nothing narrow is stepped over by `solve`, whether it lies in the time or in an unknown.
#include <fmt/format.h>

#include <random>

#include "tests/support/boundary_texts.h"

using namespace vinculum;
using namespace vinculum::figures;
using std::numbers::pi;

class BoundaryFeaturesTest : public QObject {
  Q_OBJECT

  // A string under a load of s, where u = t. Its slope at the start is the load's moment about the far end.
  static std::string loadedString(const std::string& load, const char* variable, double place, double width) {
    return equations("u: {}, w: {}", fmt::format("u'' = 0, \"w'' = -({})/{}\"", load, width), "0, 1",
                     "start(u) = 0, end(u) = 1, start(w) = 0, end(w) = 0") +
           fmt::format("definitions: {{s: ({} - {})/{}}}", variable, place, width);
  }

private slots:
  void aLoadOfAnyPlaceAndWidthIsFelt() {
    const double root = std::sqrt(pi);
    std::mt19937 random(14);
    const auto between = [&](double low, double high) {
      return std::lerp(low, high, static_cast<double>(random()) / std::mt19937::max());
    };
    for (const auto& [load, area] : {std::pair("if(abs(s) < 1, 1, 0)", 2.0),
                                     {"if(s^2 < 1, 1, 0)", 2},
                                     {"max(0, 1 - abs(s))", 1},
                                     {"exp(-s^2)", root},
                                     {"exp(-s^8)", 2 * std::tgamma(1.125)},
                                     {"2^(-s^2)", root / std::sqrt(std::log(2))},
                                     {"1 - tanh(s)^2", 2},
                                     {"erf(s + 1) - erf(s - 1)", 4},
                                     {"(1 + s^2)^-4", 5 * pi / 16},
                                     {"if(abs(exp(-s^2) - 0.5) < 0.01, 1, 0)",
                                      2 * (std::sqrt(-std::log(0.49)) - std::sqrt(-std::log(0.51)))}}) {
      for (const char* variable : {"t", "u", "u", "u"}) {
        const double place = between(0.1, 0.9), width = std::pow(10, between(-6, -2.5));
        const std::string text = loadedString(load, variable, place, width);
        const double slope = atStart(text, "w'");
        QVERIFY2(std::abs(slope - area * (1 - place)) < 1e-8,
                 fmt::format("{}\ngives {}", text, slope).c_str());
      }
    }
  }

  void everyNonlinearMethodFindsAWindow() {
    for (const char* method : {"gauss", "radau", "least-squares", "interior"})
      CHECK_NEAR(atStart(loadedString("if(abs(s) < 1, 0.5, 0)", "u", 0.37, 5e-4), "w'", {{"method", method}}),
                 0.63, 2e-9);
  }

  void aUniformMeshSaysWhatItStepsOver() {
    QVERIFY(warns(*solvedText(loadedString("exp(-s^2)", "u", 0.37, 1e-5), {{"intervals", "20"}}),
                  "steps over a narrow pulse or a switch near t = 0.3"));
    QVERIFY(solvedText(loadedString("exp(-s^2)", "u", 0.37, 0.05), {{"intervals", "20"}})
                ->summary.warnings.empty());
  }

  void noPulseOfATrainIsLost() {
    CHECK_NEAR(
        atStart(equations("u: {}", "u' = exp(-(sin(20*pi*t + 1)/1e-5)^2)/1e-5", "0, 1", "end(u) = 0"), "u"),
        -1 / std::sqrt(pi), 2e-9);
    CHECK_NEAR(atStart(equations("u: {}", "u' = cos(pi*t + 0.3)^100000", "0, 10", "end(u) = 0"), "u"),
               -10 * std::exp(std::lgamma(50000.5) - std::lgamma(50001)) / std::sqrt(pi), 1e-10);
  }

  void moreSwitchesThanIntervalsAreRefused() {
    checkRefused(equations("u: {}", "u' = sign(sin(1e4*t))", "0, 1", "start(u) = 0"), Failure::Numerics,
                 "switch or peak so often", {{"max_intervals", "2000"}});
  }

  void aThinRampChangesTheMotionThatCrossesIt() {
    // The speed is 1 before the ramp and sqrt(3) after it.
    for (const double width : {1e-2, 1e-4, 1e-6}) {
      const double after = std::sqrt(3.0),
                   time = 0.4 - width + 4 * width / (1 + after) + (0.6 - width) / after;
      const auto ramp = [&](const char* conditions) {
        return equations("u: {}", fmt::format("\"u'' = if(abs(u - 0.4) < {}, {}, 0)\"", width, 0.5 / width),
                         fmt::format("0, {}", time), conditions);
      };
      CHECK_NEAR(atStart(ramp("start(u) = 0, end(u) = 1"), "u'"), 1, 1e-8);
      CHECK_NEAR(solvedText(ramp("start(u) = 0, start(u') = 1"))->row(time)[1], 1, 1e-8);
      CHECK_NEAR(atStart(fmt::format("coordinates: {{x: {{position: 0, velocity: 1.3}}}}\nkinetic: "
                                     "x'^2/2\npotential: -tanh((x - 0.4)/{})/2\n"
                                     "interval: [0, 1]\nconditions: [start(x) = 0, end(x') = sqrt(3)]",
                                     width),
                         "x'"),
                 1, 1e-8);
    }
  }

  void aNarrowPeakOfConductivityCarriesItsHeat() {
    // The flux is the integral of the conductivity over the temperature.
    CHECK_NEAR(atStart(equations("T: {}, q: {}", "q = (1 + 1e4*exp(-((T - 0.6)/1e-4)^2))*T', q' = 0", "0, 1",
                                 "start(T) = 0, end(T) = 1"),
                       "q"),
               1 + std::sqrt(pi), 1e-8);
  }

  void aConstrainedMotionFindsItsWindow() {
    CHECK_NEAR(
        atStart(equations(
                    "x: {}, y: {guess: -1}, l: {}, w: {}",
                    "x'' = -l*x, y'' = -l*y - 1, x^2 + y^2 = 1, \"w' = x'*if(abs(x - 0.2) < 1e-5, 1e5, 0)\"",
                    "0, 2", "start(x) = 0.6, end(x) = -0.3, end(w) = 0"),
                "w"),
        2, 1e-8);
  }

  void roundingErrorsAreNoFeatures() {
    const auto twins = solvedText(
        equations("a: {}, b: {}", "a'' = -a + abs(a - b), b'' = -b + sqrt(1e-30 + (a - b)^2)", "0, 1",
                  "start(a) = 0, start(b) = 0, end(a) = sin(1), end(b) = sin(1)", "a: sin(t)"));
    QVERIFY(twins->summary.warnings.empty());
    CHECK_BELOW(maxError(*twins), 1e-9);
    CHECK_BELOW(twins->summary.intervals, 20);
  }
};

QTEST_APPLESS_MAIN(BoundaryFeaturesTest)
#include "boundary_features_test.moc"
