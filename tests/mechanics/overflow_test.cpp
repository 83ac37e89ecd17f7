#include <fmt/format.h>

#include "core/symbolic/calculus.h"
#include "core/symbolic/wide_number.h"
#include "tests/support/checks.h"
#include "tests/support/runs.h"

using namespace vinculum;
using namespace vinculum::testing;

class OverflowTest : public QObject {
  Q_OBJECT

private slots:
  void wideNumbersAgreeWithDoubles() {
    for (int code = static_cast<int>(Op::Negate); code <= static_cast<int>(Op::Select); ++code) {
      for (const double a : {-7.5, -0.3, 0.0, 0.4, 12.0, std::nan("")}) {
        for (const double b : {-3.0, 0.0, 0.4, 2.5, std::nan("")}) {
          const auto op = static_cast<Op>(code);
          const double wide = applyOp(op, WideNumber(a), WideNumber(b), WideNumber(3)).rounded();
          QCOMPARE(wide, applyOp(op, a, b, 3));
        }
      }
    }
  }

  void anOverflowOnTheWayDoesNoHarm() {
    Graph graph;
    const std::vector<Expr> inputs{graph.variable("x")};
    const Expr x = inputs[0], rise = apply(Op::Exp, x), softRamp = apply(Op::Log, 1 + rise);
    const Expr slope = gradient(softRamp, inputs)[0];
    const std::vector<Expr> functions{softRamp, slope, gradient(slope, inputs)[0],
                                      apply(Op::Sinh, -x) / sqrt(1 + rise * rise)};
    for (const double at : {800.0, 1e5}) {
      const std::vector<double> values = evaluate(functions, inputs, {&at, 1});
      CHECK_NEAR(values[0], at, 1e-15 * at);
      CHECK_NEAR(values[1], 1, 1e-15);
      CHECK_NEAR(values[2], 0, 1e-15);
      CHECK_NEAR(values[3], -0.5, 1e-15);
    }
  }

  // Each is twice as high as the particle can climb.
  void aFarWallTurnsAParticleBack() {
    for (const char* wall : {"1/cosh((x - 37)/0.01)^2", "1/(1 + exp(-(x - 37)/0.01))"}) {
      for (const Method method : {Method::Auto, Method::Radau}) {
        Simulation run(
            typed(fmt::format("coordinates: {{x: {{velocity: 1}}}}\nkinetic: x'^2/2\npotential: {}\n", wall)),
            {.end = 100, .method = method});
        CHECK_NEAR(run.finish().velocity[0], -1, 1e-7);
      }
    }
  }
};

QTEST_APPLESS_MAIN(OverflowTest)
#include "overflow_test.moc"
