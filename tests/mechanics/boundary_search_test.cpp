// `solve` keeps to the motion that it is given, finds thin layers, and gives up in good time.
#include <fmt/format.h>

#include "tests/support/boundary_texts.h"

using namespace vinculum;
using namespace vinculum::figures;
using std::numbers::pi;

class BoundarySearchTest : public QObject {
  Q_OBJECT

  static std::string pendulum(double angle, double period, const char* conditions) {
    return fmt::format(
        "coordinates: {{a: {}}}\nkinetic: a'^2/2\npotential: -cos(a)\ninterval: [0, {}]\nconditions: [{}]",
        angle, period, conditions);
  }

  static std::string twoBranches(const char* unknowns) {
    // Ascher and Spiteri's: one solution has index 1, and the other, with d = 0, index 2.
    return equations(unknowns,
                     "a' = (1 + b - sin(t))*d + cos(t), b' = cos(t), c' = d, 0 = (a - sin(t))*(d - exp(t))",
                     "0, 1", "start(a) = 0, start(c) = 1, end(b) = sin(1)");
  }

private slots:
  void aSwingOfGivenPeriodIsFound() {
    for (const double angle : {0.3, 1.0, 2.0})
      CHECK_NEAR(
          atStart(pendulum(angle, 4 * std::comp_ellint_1(std::sin(0.6)), "periodic, start(a') = 0"), "a"),
          1.2, 1e-8);
    // The double pendulum's slow mode; the figures are from shooting in extended precision.
    const auto mode = solvedText(
        "coordinates: {a: 0.5, b: 0.7}\nkinetic: a'^2 + b'^2/2 + a'*b'*cos(a - b)\npotential: "
        "-9.81*(2*cos(a) + cos(b))\n"
        "interval: [0, 2.7]\nconditions: [periodic, start(a') = 0]",
        {}, {"a", "b"});
    CHECK_NEAR(mode->row(0)[0], 0.647181389954, 1e-9);
    CHECK_NEAR(mode->row(0)[1], 0.810831902091, 1e-9);
  }

  void aStrutBucklesFromASmallGuess() {
    const std::string strut =
        equations("u: {guess: 0.3*sin(pi*t)}",
                  fmt::format("u'' + {}^2*sin(u) = 0", 2 * std::comp_ellint_1(std::sin(0.6))), "0, 1",
                  "start(u) = 0, end(u) = 0");
    CHECK_NEAR(solvedText(strut)->row(0.5)[1], 1.2, 1e-8);
  }

  void fallingToTheRestIsSaid() {
    // No swing is quicker than 2 pi.
    QVERIFY(warns(*solvedText(pendulum(1, 5, "periodic")), "is a rest"));
    QVERIFY(warns(*solvedText(equations("u: {guess: sin(pi*t)}", "u'' + 5*sin(u) = 0", "0, 1",
                                        "start(u) = 0, end(u) = 0")),
                  "is a rest"));
    QVERIFY(solvedText(pendulum(0, 5, "periodic"))->summary.warnings.empty());
    const auto faint =
        solvedText(pendulum(1, 2 * pi, "periodic") + "\ndissipation: a'^2/2\nforces: {a: 1e-18*cos(t)}", {},
                   {"1e18*a'"});
    QVERIFY(faint->summary.warnings.empty());
    CHECK_NEAR(faint->row(0)[0], 1, 1e-8);
  }

  void thinLayersAreFound() {
    const auto check = [](const std::string& text, double time, double expected) {
      CHECK_NEAR(solvedText(text, {{"max_intervals", "2000"}})->row(time)[1], expected, 2e-9);
    };
    for (const double width : {1e-9, 1e-10, 1e-13})
      check(equations("u: {}", fmt::format("{}*u'' + u' = 1", width), "0, 1", "start(u) = 0, end(u) = 0"),
            width, width - 1 + std::exp(-1));
    check(equations("u: {}", "1e-10*u'' - u' = 1", "-1, 0", "start(u) = 0, end(u) = 0"), -1e-10,
          1e-10 - 1 + std::exp(-1));
    check(equations("u: {}", "1e-12*u'' + t*u' = 0", "-1, 1.3", "start(u) = -1, end(u) = 1"), 1e-6,
          std::erf(std::sqrt(0.5)));
    check(equations("u: {}", "1e-10*u'' + u' + u^2 = 0", "0, 1", "start(u) = 0, end(u) = 0.5"), 0.5, 1 / 1.5);
    check(equations("u: {guess: t - 1 + exp(-t/1e-16)}", "1e-16*u'' + u' = 1", "0, 1",
                    "start(u) = 0, end(u) = 0"),
          1e-16, std::exp(-1) - 1);
  }

  void conditionsAtTheEndHoldASolutionThatIsTinyThere() {
    CHECK_NEAR(
        atStart(equations("u: {}", "u'' = 2500*u", "0, 1", "end(u) = exp(-50), end(u') = -50*exp(-50)"), "u"),
        1, 1e-9);
  }

  void aGuessThatSolvesIsNeverDenied() {
    const char* exact = "a: {guess: sin(t)}, b: {guess: sin(t)}, c: {guess: 1}, d: {guess: 0}";
    checkRefused(twoBranches(exact), Failure::Numerics, "the guess meets the equations",
                 {{"max_intervals", "300"}});
    CHECK_NEAR(solvedText(twoBranches(exact), {{"method", "least-squares"}})->row(1)[1], std::sin(1), 1e-9);
  }

  void aHopelessSearchEndsSoon() {
    int finest = 0;
    const auto note = [&](const std::string& stage) {
      finest = std::max(finest, std::stoi(stage.substr(stage.rfind(" on ") + 4)));
      return true;
    };
    try {
      const auto scene =
          solveScene(documentFromText(twoBranches("a: {}, b: {}, c: {}, d: {}")), {.keepGoing = note});
      CHECK_NEAR(scene->row(1)[2], std::sin(1), 1e-9);
    } catch (const Error& error) {
      QVERIFY2(QString(error.what()).contains("guess"), error.what());
    }
    CHECK_BELOW(finest, 20000);
  }
};

QTEST_APPLESS_MAIN(BoundarySearchTest)
#include "boundary_search_test.moc"
