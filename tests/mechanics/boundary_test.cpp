#include "mechanics/bvp/explanation.h"
#include "mechanics/reading/load.h"
#include "mechanics/simulation/simulation.h"
#include "tests/support/boundary_texts.h"
#include "tests/support/checks.h"

using namespace vinculum;
using namespace vinculum::figures;

namespace {

const std::string fixedEnds = "start(u) = 0, end(u) = 0";
const std::string rod = "x'' = -l*x, y'' = -l*y - 1, x^2 + y^2 = 1";
const std::string drivenPendulum =
    extending("pendulum", "0, 4", "periodic") + "forces: {x: 0.3*cos(pi*t/2)}\n";

}  // namespace

class BoundaryTest : public QObject {
  Q_OBJECT

  // The motion is the one that a run from its first frame gives.
  static void checkAgainstRun(SolvedScene& scene, double tolerance) {
    const double start = scene.mesh().front(), time = std::lerp(start, scene.mesh().back(), 0.83);
    Simulation run(scene.system, {.start = start, .end = time, .tolerance = 1e-12}, {}, scene.frame(start));
    const Frame& expected = run.finish();
    const Frame frame = scene.frame(time);
    for (const auto part : {&Frame::position, &Frame::velocity, &Frame::acceleration, &Frame::multiplier}) {
      for (std::size_t i = 0; i < (frame.*part).size(); ++i) {
        CHECK_NEAR((frame.*part)[i], (expected.*part)[i], tolerance * (1 + std::abs((expected.*part)[i])));
      }
    }
    CHECK_BELOW(std::abs(frame.energyError), tolerance);
  }

private slots:
  void everyMethodMeetsItsTolerance_data() {
    QTest::addColumn<QString>("method");
    for (const char* method : {"gauss", "radau", "regularized-radau", "least-squares", "interior"}) {
      QTest::newRow(method) << method;
    }
  }

  void everyMethodMeetsItsTolerance() {
    QFETCH(QString, method);
    const std::string text =
        equations("u: {}, w: {}", "u'' = w, w = 900*u", "0, 1",
                  "start(u) + end(w)/900 = 1 + exp(-30), end(u' + 30*u) + start(w) = 900", "u: exp(-30*t)");
    int fewer = 0;
    for (const char* tolerance : {"1e-4", "1e-8"}) {
      const auto scene =
          solvedText(text, {{"method", method.toStdString()}, {"tolerance", tolerance}, {"stages", "5"}});
      for (int i = 0; i <= 500; ++i)
        CHECK_NEAR(scene->row(i / 500.0)[1], std::exp(-30 * i / 500.0), numberOf(tolerance));
      QVERIFY(std::exchange(fewer, scene->summary.intervals) < scene->summary.intervals);
    }
  }

  void everyMethodRefusesBadConditions_data() { everyMethodMeetsItsTolerance_data(); }

  void everyMethodRefusesBadConditions() {
    QFETCH(QString, method);
    for (const Override& mesh : {Override{"tolerance", "1e-7"}, {"intervals", "12"}}) {
      const Keys keys{{"method", method.toStdString()}, mesh};
      const auto refused = [&](const char* list, const std::string& conditions, Failure failure,
                               const char* words) {
        checkRefused(equations("u: {}", list, "0, 1", conditions), failure, words, keys);
      };
      refused("u'' = 1", "start(u) = 0", Failure::Input, "too few conditions");
      refused("u'' = 1", fixedEnds + ", start(u') = 0", Failure::Input, "too many conditions");
      refused("u'' + pi^2*u = 1", fixedEnds, Failure::Numerics, "no solution");
      refused("u'' = 1", "start(u') = 0, end(u') = 0", Failure::Numerics, "no solution");
      refused("u'' + pi^2*u = 0", fixedEnds, Failure::Numerics, "too few conditions are independent");
      const std::string agreeing =
          equations("u: {}", "u'' = -u", "0, 1", "start(u) = 1, start(u') = 0, end(u) = cos(1)", "u: cos(t)");
      CHECK_BELOW(maxError(*solvedText(agreeing, keys)), 1e-6);
    }
  }

  void failuresSayWhichTheyAre() {
    const Failure numerics = Failure::Numerics, input = Failure::Input;
    checkRefused(equations("u: {}", "u'' + 4*exp(u) = 0", "0, 1", fixedEnds), numerics,
                 "Newton's method did not converge");
    checkRefused(equations("u: {}", "u' = u^2", "0, 2", "start(u) = 1"), numerics, "beyond t = 1");
    checkRefused(equations("u: {}", "u' = 1", "0, 2", "periodic"), numerics, "no solution");
    checkRefused(equations("x: {}, y: {}, l: {}", rod, "0, 1", "start(x) = 0.6, start(y) = -0.8"), numerics,
                 "not unique");
    // Least squares converges to the nearest curve, which is no solution.
    checkRefused(equations("u: {guess: 1}", "u^2 + 1 = 0", "0, 1", ""), numerics, "",
                 {{"method", "least-squares"}});
    checkRefused(equations("u: {}", "u'' = 1e6*u", "0, 1", "start(u) = 1, end(u) = 1"), numerics, "intervals",
                 {{"max_intervals", "12"}, {"tolerance", "1e-9"}});
    checkRefused(equations("u: {}, v: {}", "u' = v, 2*u' = 2*v", "0, 1", "start(u) = 1"), input,
                 "do not determine");
    checkRefused(equations("x: {}, y: {}, l: {}", rod, "0, 1", "periodic"), input, "not linear",
                 {{"method", "regularized-radau"}});
    checkRefused(equations("x: {}, y: {}, l: {}", rod, "0, 1", "periodic"), input, "index 3",
                 {{"method", "interior"}});
    checkRefused(equations("u: {}, p: {}", "u' = p", "0, 1", fixedEnds), input, "der(p) = 0");
    checkRefused(equations("u: {}", "u' = 1", "0, 1", "u = 0"), input, "start(u) or end(u)");
    checkRefused(equations("u: {}", "u' = start(u)", "0, 1", "start(u) = 0"), input,
                 "belong under 'conditions'");
    checkRefused(equations("u: {guess: u}", "u' = 1", "0, 1", "start(u) = 0"), input, "a guess may use");
    checkRefused(equations("u: {}", "u' = 1", "0, 1", "{'c[i=1..100000]': start(u) = 0}"), input,
                 "the limit is");
    checkRefused(equations("u: {}", "u' = 1", "1, 0", "start(u) = 0"), input, "must end after");
    checkRefused(extending("pendulum", "0, 2*pi", "periodic") + "forces: {x: sin(t)}", numerics, "resonance",
                 {{"linearize", "true"}});
    checkRefused(extending("four-bar", "0, 1", "periodic"), numerics, "do not repeat");
    checkRefused(extending("pendulm", "0, 1", "periodic"), input, "did you mean 'pendulum'");
  }

  void autoSaysWhy() {
    const auto check = [](const std::string& text, const char* method, const char* words) {
      const auto scene = solvedText(text, {{"tolerance", "1e-7"}});
      QCOMPARE(scene->summary.method, method);
      QVERIFY2(QString::fromStdString(scene->summary.choice).contains(words), scene->summary.choice.c_str());
      CHECK_BELOW(maxError(*scene), 2e-7);
    };
    check(equations("u: {guess: 4 - 3*t}", "u'' = 3/2*u^2", "0, 1", "start(u) = 4, end(u) = 1",
                    "u: 4/(1 + t)^2"),
          "gauss", "ordinary");
    check(equations("u: {}", "u' = -u^2", "0, 50", "start(u) = 1", "u: 1/(1 + t)"), "radau",
          "no condition at the end");
    check(equations("u: {}", "u'' + 2/t*u' + u^5 = 0", "0, 1", "start(u') = 0, end(u) = sqrt(3)/2",
                    "u: 1/sqrt(1 + t^2/3)"),
          "interior", "singular at t = 0");
    check(equations("u: {}, v: {}", "u' + t*v' + 2*v = 0, u + t*v = sin(t)", "0, 1", "", "v: -cos(t)"),
          "regularized-radau", "index 2");
    check(equations("u: {}, v: {}", "u' + v' = -u^2, u' + v' = -u*v", "0, 1", "start(u) = 1", "u: 2/(2 + t)"),
          "radau", "index 1");
    check(equations("u: {}, v: {}", "u' + t*v' + 2*v + v^3 = cos(t) + t + t^3, u + t*v = sin(t)", "0, 1", "",
                    "v: t"),
          "least-squares", "index 2");
  }

  void textbookProblemsGiveTheirKnownValues() {
    // Troesch's problem (Roberts and Shipman), Blasius's, and Mathieu's fourth eigenvalue for q = 5.
    CHECK_NEAR(atStart(equations("u: {}", "u'' = 10*sinh(10*u)", "0, 1", "start(u) = 0, end(u) = 1"), "u'"),
               3.58337785e-4, 1e-11);
    CHECK_NEAR(
        atStart(equations("f: {}", "f''' + f*f''/2 = 0", "0, 20", "start(f) = 0, start(f') = 0, end(f') = 1"),
                "f''"),
        0.332057336215, 1e-10);
    CHECK_NEAR(
        atStart(equations("u: {guess: cos(4*t)}, a: {guess: 15}", "u'' + (a - 10*cos(2*t))*u = 0, a' = 0",
                          "0, pi", "start(u') = 0, end(u') = 0, start(u) = 1"),
                "a"),
        17.09658168, 1e-8);
    CHECK_NEAR(
        atStart(equations("u: {}, a: {}", "u'' + a*u = 0, a' = 0", "0, 1", fixedEnds + ", start(u') = 1"),
                "sin(sqrt(a))"),
        0, 1e-9);
    CHECK_NEAR(solved("van-der-pol-cycle")->row(0)[2], 6.66328685932, 1e-10);
    // Both of Bratu's solutions: u(1/2) = 2 log cosh(c), where cosh(c) = 2c for lambda = 2.
    for (const char* height : {"0", "4"}) {
      const double middle = solved("bratu", {}, {{"height", height}})->row(0.5)[1];
      CHECK_NEAR(std::exp(middle / 2), 2 * std::acosh(std::exp(middle / 2)), 1e-8);
      QCOMPARE(middle > 1, height[0] == '4');
    }
  }

  void hardFeaturesAreResolved() {
    const auto error = [](const std::string& text) { return maxError(*solvedText(text), "u"); };
    CHECK_BELOW(error(equations("u: {}", "1e-6*u'' + u' = 0", "0, 1", "start(u) = 0, end(u) = 1",
                                "u: 1 - exp(-1e6*t)")),
                1e-9);
    CHECK_BELOW(error(equations("u: {}", "1e-6*u'' + t*u' = 0", "-1, 1", "start(u) = -1, end(u) = 1",
                                "u: erf(t/sqrt(2e-6))")),
                1e-9);
    CHECK_BELOW(error(equations("u: {}", "u'' + 90000*u = 0", "0, 1", "start(u) = 0, end(u) = sin(300)",
                                "u: sin(300*t)")),
                1e-9);
    CHECK_BELOW(error(equations("u: {}", "u' = 40*u", "0, 1", "start(u) = 1", "u: exp(40*t)")),
                1e-9 * std::exp(40));
    CHECK_BELOW(error(equations("u: {}", "u' = exp(-(1000*t - 432)^2)", "0, 1", "start(u) = 0",
                                "u: sqrt(pi)/2000*(1 + erf(1000*t - 432))")),
                2e-12);
    CHECK_BELOW(
        error(equations("u: {}", "u' = sign(t - 0.3141)", "0, 1", "start(u) = 0.3141", "u: abs(t - 0.3141)")),
        1e-14);
    CHECK_BELOW(error(equations("u: {}", "1e9*u'''' = 24", "0, 1",
                                "start(u) = 0, start(u') = 0, end(u'') = 0, end(u''') = 0",
                                "u: 1e-9*t^2*(6 - 4*t + t^2)")),
                1e-20);
    CHECK_BELOW(error(equations("u: {}", "u' = -u", "0, 1", "start(u'') = 1", "u: exp(-t)")), 1e-9);
  }

  void pulsesOfAnyWidthAreFound() {
    const double root = std::sqrt(std::numbers::pi);
    for (const auto& [pulse, area] : {std::pair("if(abs(s) < 1, 1, 0)", 2.0),
                                      {"if(s^2 < 1, 1, 0)", 2},
                                      {"max(0, 1 - abs(s))", 1},
                                      {"exp(-s^2)", root},
                                      {"(tanh(s + 1) - tanh(s - 1))/100", 0.04},
                                      {"(1 + s^2)^-2", std::numbers::pi / 2},
                                      {"exp(-t/1e-6)", 1}}) {
      const std::string text =
          equations("u: {}", std::string("\"u' = 3*t^2 + 1e6*") + pulse + '"', "0, 1", "end(u) = 1") +
          "definitions: {s: (t - 0.4321)/1e-6}";
      CHECK_NEAR(atStart(text, "u"), -area, 2e-9);
    }
  }

  void theToleranceHoldsWhereTheEquationsSwitchWithAnUnknown() {
    // u passes through 0 at t = c, with the slope 1.
    for (const double c : {0.213, 0.618, 0.7071, 0.83}) {
      for (const char* second : {"start(u') = 1 + c", "end(u) = 1 - c + (1 - c)^2/2"}) {
        for (const char* tolerance : {"1e-4", "1e-6", "1e-8"}) {
          const auto scene = solvedText(equations("u: {guess: t - c}", "u'' = sign(u)", "0, 1",
                                                  std::string("start(u) = -c - c^2/2, ") + second) +
                                            "parameters: {c: " + std::to_string(c) + "}",
                                        {{"tolerance", tolerance}}, {"u'"});
          const double size = 1 + std::max(c, 1 - c);
          for (int i = 0; i <= 50; ++i)
            CHECK_NEAR(scene->row(i / 50.0)[0], 1 + std::abs(i / 50.0 - c), size * numberOf(tolerance));
        }
      }
    }
  }

  void aSolutionThatRoundingDecidesIsNotTrusted() {
    // By symmetry u(0) = 1, but that hangs on terms of the size exp(-1/(2 eps)).
    const auto layers = [](const std::string& eps) {
      return equations("u: {}", eps + "*u'' = t*u'", "-1, 1", "start(u) = -1, end(u) = 3");
    };
    CHECK_NEAR(solvedText(layers("0.04"), {{"tolerance", "1e-6"}})->row(0)[1], 1, 3e-6);
    checkRefused(layers("0.01"), Failure::Numerics, "too sensitive", {{"tolerance", "1e-6"}});
    QVERIFY(solvedText(layers("0.01"), {{"intervals", "200"}})
                ->summary.warnings.at(0)
                .starts_with("do not trust"));
    // A solution that only spans many orders of magnitude is no such case.
    const auto steep = solvedText(equations("u: {}", "u' = -25*u", "0, 1", "end(u) = 1"));
    CHECK_NEAR(steep->row(0)[1] / std::exp(25), 1, 1e-9);
    QVERIFY(steep->summary.warnings.empty());
  }

  void thePendulumIsTheSameInEveryForm() {
    const double angle =
        atStart(equations("a: {}", "a'' = -sin(a)", "-2, 0", "end(a) = 1, end(a') = 0"), "a");
    const std::string firstOrder = equations("x: {}, y: {guess: -1}, u: {}, v: {}, l: {}",
                                             "x' = u, y' = v, u' = -l*x, v' = -l*y - 1, x^2 + y^2 = 1",
                                             "0, 2", "start(x) = sin(1), start(u) = 0");
    const std::string secondOrder =
        equations("x: {}, y: {guess: -1}, l: {}", rod, "0, 2", "start(x) = sin(1), start(x') = 0");
    for (const std::string& text : {firstOrder, secondOrder}) {
      for (const char* form : {"direct", "baumgarte", "invariants-1", "invariants-2"}) {
        CHECK_NEAR(solvedText(text, {{"method", "gauss"}, {"reformulation", form}})->row(2)[1],
                   std::sin(angle), 1e-9);
      }
      CHECK_NEAR(solvedText(text, {{"method", "least-squares"}, {"tolerance", "1e-7"}})->row(2)[1],
                 std::sin(angle), 1e-7);
    }
  }

  void mechanismsJoinTheirConditions() {
    const auto target = solved("pendulum-target", {}, {}, {"angle"});
    CHECK_NEAR(target->row(0)[0], 0, 1e-12);
    CHECK_NEAR(target->row(1.5)[0], 2 * std::numbers::pi / 3, 1e-12);
    checkAgainstRun(*target, 1e-8);
    for (const std::string& text :
         {extending("pendulum-hamiltonian", "0, 1", "start(x) = 0.8, end(mom(x)) = 0.1"),
          extending("chaplygin-sleigh", "0, 1",
                    "start(x) = 0, start(y) = 0, start(heading) = 0, end(x) = 1, end(y) = 0.4"),
          extending("slider-crank", "0, 1", "start(bearing.angle) = 0, end(bearing.angle) = 2*pi")}) {
      checkAgainstRun(*solvedText(text), 1e-7);
    }
  }

  void aRedundantLinkageIsSolvedToo() {
    const auto linkage = solvedText(extending("bricard", "0, 1", "start(q1) = 0, end(q1) = 0.5"),
                                    {{"stages", "4"}, {"intervals", "8"}});
    checkAgainstRun(*linkage, 1e-4);
  }

  void periodicMotionsReturn() {
    const auto damped = solvedText(drivenPendulum + "dissipation: 0.05*(x'^2 + y'^2)");
    checkAgainstRun(*damped, 1e-8);
    CHECK_NEAR(damped->frame(0).velocity[0], damped->frame(4).velocity[0], 1e-12);
    CHECK_NEAR(*damped->summary.largestFloquetMultiplier, std::exp(-0.05 * 4), 1e-8);

    const double linear = 0.3 / (1 - std::numbers::pi * std::numbers::pi / 4);
    CHECK_NEAR(atStart(drivenPendulum, "x", {{"linearize", "true"}}), linear, 1e-9);
    CHECK_NEAR(atStart(drivenPendulum, "x"), linear, 0.01);

    const auto crank = solvedText(extending("four-bar", "0, 2*pi/speed", "periodic"));
    QCOMPARE(crank->summary.turns.size(), 1U);
    checkAgainstRun(*crank, 1e-6);
  }

  void whatIsDoubtfulIsWarnedOf() {
    const auto checkWarned = [](const std::string& text, const char* words) {
      const std::vector<std::string> warnings = solvedText(text)->summary.warnings;
      QVERIFY2(warnings.size() == 1 && QString::fromStdString(warnings[0]).contains(words), text.c_str());
    };
    const std::string body =
        "coordinates: {x: 0}\nkinetic: x'^2/2\nforces: {x: cos(t)}\ninterval: [0, 2*pi]\nconditions: "
        "periodic\n";
    checkWarned(body + "dissipation: x'^2", "family");
    checkWarned(body + "potential: -x^2/2", "unstable");
    checkWarned(equations("u: {}", "u' = cos(t) - u", "0, 5", "periodic"), "do not repeat");

    const auto wall = [](const std::string& conductivity) {
      return equations("u: {}", "\"der((" + conductivity + ")*u') = 0\"", "0, 1", "start(u) = 0, end(u) = 1");
    };
    checkWarned(wall("if(t < 0.4, 1, 3)"), "jumps at t = 0.4");
    QVERIFY(solvedText(wall("1 + abs(t - 0.4)"))->summary.warnings.empty());
    checkWarned(
        "coordinates: {x: 0}\nkinetic: (2 + sign(t - 0.4))*x'^2\ninterval: [0, 1]\nconditions: [start(x) = "
        "0, end(x) = 1]",
        "a mass jumps");
  }

  void aSolveCanBeInterrupted() {
    int calls = 0;
    try {
      solveScene(loadDocument("van-der-pol-cycle"),
                 {.keepGoing = [&](const std::string&) { return ++calls < 5; }});
    } catch (const Error& error) {
      QCOMPARE(error.failure(), Failure::Interrupted);
    }
    QCOMPARE(calls, 5);
  }

  void checkAndExplainKnowEquations() {
    const Document document =
        documentFromText(equations("x: {}, y: {}, l: {}", rod, "0, 1", "start(x) = 0.6, end(x) = 0"));
    const QString report = QString::fromStdString(checkBoundaryScene(document)).simplified();
    QVERIFY2(report.contains("index 3 free constants 2"), qPrintable(report));
    const QString text = QString::fromStdString(explainEquations(document, {}, false));
    QVERIFY2(text.contains("Hidden constraints") && text.contains("end(x) = 0"), qPrintable(text));
  }
};

QTEST_APPLESS_MAIN(BoundaryTest)
#include "boundary_test.moc"
