#include "core/symbolic/calculus.h"

#include <random>
#include <utility>

#include "core/quadrature/rules.h"
#include "core/tape/evaluator.h"
#include "tests/support/checks.h"

using namespace vinculum;

namespace {

/// A random expression over every operation, with arguments kept inside each function's domain.
Expr randomExpression(std::mt19937& random, const std::vector<Expr>& variables) {
  std::vector<Expr> pool = variables;
  pool.push_back(variables[0].graph().constant(0.75));
  const auto pick = [&] { return pool[pool.size() - 1 - random() % std::min<std::size_t>(pool.size(), 6)]; };
  for (int count = 0; count < 12; ++count) {
    const int choices = static_cast<int>(Op::Select) - static_cast<int>(Op::Negate) + 1;
    const auto op = static_cast<Op>(static_cast<int>(Op::Negate) + random() % choices);
    Expr a = pick() + 0.3 * variables[random() % variables.size()];
    Expr b = pick();
    if (op == Op::Sqrt || op == Op::Log || op == Op::Power) a = 1.5 + sin(a);
    if (op == Op::Asin || op == Op::Acos || op == Op::Tan || op == Op::Exp) a = 0.9 * sin(a);
    if (op == Op::Sinh || op == Op::Cosh) a = cos(a);
    if (op == Op::Divide || op == Op::Power) b = 2 + cos(b);
    if (op == Op::Select) a = apply(Op::Less, a, b);
    pool.push_back(apply(op, a, b, pick()));
  }
  return pool.back() * pick() - pick();
}

}  // namespace

class CalculusTest : public QObject {
  Q_OBJECT

private slots:
  void derivativesMatchFiniteDifferences() {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> uniform(-1, 1);
    for (int trial = 0; trial < 400; ++trial) {
      Graph graph;
      const std::vector<Expr> variables{graph.variable("x"), graph.variable("y"), graph.variable("z")};
      const std::vector<Expr> function{randomExpression(random, variables)};
      const std::vector<double> point{uniform(random), uniform(random), uniform(random)};
      const std::vector<double> reverse = evaluate(gradient(function[0], variables), variables, point);
      for (int i = 0; i < 3; ++i) {
        const auto shifted = [&](double by) {
          std::vector<double> moved = point;
          moved[i] += by;
          return evaluate(function, variables, moved)[0];
        };
        const double h = 1e-6;
        const double difference = (shifted(h) - shifted(-h)) / (2 * h);
        CHECK_NEAR(reverse[i], difference, 1e-6 * (1 + std::abs(difference)));
        const std::vector<Expr> forward =
            directionalDerivatives(function, {&variables[i], 1}, std::vector{graph.constant(1)});
        CHECK_NEAR(evaluate(forward, variables, point)[0], reverse[i], 1e-12 * (1 + std::abs(reverse[i])));
      }
    }
  }

  void everyInstructionSetMatchesScalarArithmetic() {
    std::mt19937 random(2);
    std::uniform_real_distribution<double> uniform(-1, 1);
    for (int trial = 0; trial < 200; ++trial) {
      Graph graph;
      const std::vector<Expr> variables{graph.variable("x"), graph.variable("y"), graph.parameter("p")};
      std::vector<Expr> outputs = gradient(randomExpression(random, variables), variables);
      outputs.insert(outputs.end(), {outputs[0], variables[1], sin(variables[2])});
      const std::vector<double> parameter{uniform(random)};
      for (int set = 0; supportedKernels(set) != nullptr; ++set) {
        // A tape is translated for one set only.
        const auto tape = std::make_shared<Tape>(std::span(variables).last(1), std::span(variables).first(2),
                                                 std::vector{outputs, outputs});
        Evaluator evaluator(tape, parameter, *supportedKernels(set));
        for (int lane = 0; lane < 2 * laneCount; ++lane)
          evaluator.inputs()[lane % 2][lane / 2] = uniform(random);
        const int section = trial % 2;
        const int lanes = trial % 3 == 0 ? 4 : laneCount;
        evaluator.run(section, lanes);
        for (int lane = 0; lane < lanes; ++lane) {
          const std::vector<double> point{evaluator.inputs()[0][lane], evaluator.inputs()[1][lane],
                                          parameter[0]};
          const std::vector<double> expected = evaluate(outputs, variables, point);
          for (std::size_t i = 0; i < outputs.size(); ++i) {
            CHECK_NEAR(evaluator.outputs(section)[i][lane], expected[i], 1e-12 * (1 + std::abs(expected[i])));
          }
        }
        // A section that is run often enough becomes machine code, which must not change a bit.
        const std::vector<Lanes> interpreted(evaluator.outputs(section),
                                             evaluator.outputs(section) + outputs.size());
        QVERIFY(!evaluator.isTranslated(section, lanes));
        const Lanes x = std::exchange(evaluator.inputs()[0], broadcast(0.5));
        for (int run = 0; run < 40 + 8000 / static_cast<int>(tape->instructionCount(section)); ++run)
          evaluator.run(section, lanes);
        QCOMPARE(evaluator.isTranslated(section, lanes), supportedKernels(set)->hasAvx2);
        evaluator.inputs()[0] = x;
        evaluator.run(section, lanes);
        for (std::size_t i = 0; i < outputs.size(); ++i) {
          QVERIFY(std::equal(interpreted[i].lane, interpreted[i].lane + lanes,
                             evaluator.outputs(section)[i].lane));
        }
      }
    }
  }

  void anUntakenBranchLeavesNoNan() {
    Graph graph;
    const std::vector<Expr> x{graph.variable("x")};
    const Expr zero = graph.constant(0);
    const Expr power = graph.constant(1.5);
    for (const Expr contact :
         {apply(Op::Select, apply(Op::Less, zero, x[0]), apply(Op::Power, x[0], power), zero),
          apply(Op::Power, apply(Op::Max, zero, x[0]), power)}) {
      const std::vector<Expr> one{graph.constant(1)};
      const std::vector<Expr> reverse = gradient(gradient(contact, x)[0], x);
      const std::vector<Expr> forward =
          directionalDerivatives(directionalDerivatives({&contact, 1}, x, one), x, one);
      for (const auto& second : {reverse, forward}) {
        CHECK_NEAR(evaluate(second, x, std::vector{-1.0})[0], 0, 0);
        CHECK_NEAR(evaluate(second, x, std::vector{4.0})[0], 0.375, 1e-15);
      }
    }
  }

  void aLongSumHasASparseHessian() {
    Graph graph;
    const int count = 50000;
    std::vector<Expr> x{graph.variable("x")};
    Expr energy = graph.constant(0);
    for (int i = 1; i < count; ++i) {
      x.push_back(graph.variable("x"));
      energy += square(x[i] - x[i - 1]);
    }
    QCOMPARE(jacobian(gradient(energy, x), x).values.size(), std::size_t{3 * count - 2});
  }

  void rulesIntegratePolynomialsExactly() {
    for (int points = 2; points <= 24; ++points) {
      const std::vector<QuadratureRule> rules{gaussRule(points), radauRule(points), lobattoRule(points)};
      for (int kind = 0; kind < 3; ++kind) {
        const QuadratureRule& rule = rules[kind];
        for (int degree = 0; degree < 2 * points - kind; ++degree) {
          Extended sum = 0;
          for (int i = 0; i < points; ++i) sum += rule.weights[i] * std::pow(rule.nodes[i], degree);
          CHECK_NEAR(static_cast<double>(sum * (degree + 1)), 1, 1e-14);
        }
        const ExtendedVector twice = lagrangeBasis(rule.nodes, 0.5, 2);
        Extended sum = 0;
        for (int i = 0; i < points; ++i) sum += twice[i] * std::pow(rule.nodes[i], points - 1);
        CHECK_NEAR(static_cast<double>(sum), std::pow(0.5, points + 1) / (points * (points + 1)), 1e-16);
      }
    }
  }
};

QTEST_APPLESS_MAIN(CalculusTest)
#include "calculus_test.moc"
