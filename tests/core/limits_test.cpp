#include <random>

#include "core/symbolic/calculus.h"
#include "core/symbolic/point_limits.h"
#include "core/tape/evaluator.h"
#include "tests/support/checks.h"

using namespace vinculum;

class LimitsTest : public QObject {
  Q_OBJECT

private slots:
  void seriesOfEveryOperationMatchesItsValuesNearby() {
    std::mt19937 random(1);
    const auto draw = [&] { return 0.2 + 0.6 * std::ldexp(static_cast<double>(random()), -32); };
    constexpr double epsilon = 1e-3;
    for (int code = static_cast<int>(Op::Negate); code <= static_cast<int>(Op::Select); ++code) {
      for (int trial = 0; trial < 10; ++trial) {
        const auto op = static_cast<Op>(code);
        const double a = draw(), b = a + (trial % 2 == 0 ? 0.1 : -0.1), slopeA = draw(), slopeB = -draw();
        const PowerSeries series =
            applyOp(op, PowerSeries(a, slopeA), PowerSeries(b, slopeB), PowerSeries(3));
        double sum = 0;
        for (const auto [power, coefficient] : series.terms()) sum += coefficient * std::pow(epsilon, power);
        CHECK_NEAR(sum, applyOp(op, a + slopeA * epsilon, b + slopeB * epsilon, 3), 1e-12);
      }
    }
  }

  void textbookLimitsAreFoundAndNoOthers() {
    Graph graph;
    const std::vector<Expr> inputs{graph.variable("x"), graph.variable("y")};
    const Expr x = inputs[0], y = inputs[1], r = sqrt(x * x + y * y);
    const auto atOrigin = [&](Expr function) {
      return limitsAtSingularity(FlatExpressions({&function, 1}, inputs), std::vector{0.0, 0.0}, 2)[0];
    };
    const Expr versine = (1 - cos(r)) / (r * r);
    for (const auto& [function, value] : {std::pair(sin(x) / x, 1.0),
                                          {versine, 0.5},
                                          {gradient(gradient(versine, inputs)[0], inputs)[0], -1.0 / 12},
                                          {(apply(Op::Tan, x) - x) / (x * x * x), 1.0 / 3},
                                          {x * apply(Op::Log, x), 0},
                                          {x * x * y / (r * r), 0},
                                          {apply(Op::Acos, 1 - r * r) / r, std::sqrt(2)},
                                          {apply(Op::Exp, -1 / r) / r, 0},
                                          {x * x / r + apply(Op::Sign, y), 0}}) {
      QCOMPARE(atOrigin(function).kind, PointLimit::Single);
      CHECK_NEAR(atOrigin(function).value, value, 1e-14);
    }
    for (const Expr function : {x / r, x * y / (r * r), (x - y) / r, x / apply(Op::Abs, x)})
      QCOMPARE(atOrigin(function).kind, PointLimit::Several);
    for (const Expr function : {x / (r * r), apply(Op::Log, r), apply(Op::Sign, x) / sqrt(r)})
      QCOMPARE(atOrigin(function).kind, PointLimit::Unbounded);
    QCOMPARE(atOrigin(x / sqrt(-(r * r))).kind, PointLimit::Undefined);
  }

  // Often enough for the tape to become machine code, and with the singular lane and the parameter changing.
  void tapeGivesEachLaneItsOwnLimit() {
    Graph graph;
    const std::vector<Expr> parameters{graph.parameter("k")},
        inputs{graph.variable("x"), graph.variable("y")};
    const Expr k = parameters[0], x = inputs[0], y = inputs[1], jump = x / apply(Op::Abs, x);
    Evaluator evaluator(std::make_shared<Tape>(
        parameters, inputs, std::vector<std::vector<Expr>>{{y + sin(k * x) / x, jump}, {jump}}, 1));
    for (int round = 0; round < 3000; ++round) {
      const double value = 1 + round % 3;
      const int singular = round % laneCount, other = (round + 1) % laneCount;
      evaluator.setParameters({&value, 1});
      evaluator.inputs()[0] = broadcast(1);
      evaluator.inputs()[0][singular] = 0;
      evaluator.inputs()[1] = broadcast(round % 2);
      evaluator.run(0);
      evaluator.run(1);
      CHECK_NEAR(evaluator.outputs(0)[0][singular], round % 2 + value, 1e-14);
      CHECK_NEAR(evaluator.outputs(0)[0][other], round % 2 + std::sin(value), 1e-14);
      QVERIFY(std::isnan(evaluator.outputs(0)[1][singular]));
      QCOMPARE(evaluator.outputs(1)[0][singular], 0.0);
    }
  }
};

QTEST_APPLESS_MAIN(LimitsTest)
#include "limits_test.moc"
