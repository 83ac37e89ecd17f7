// The expression language, and what is printed back in it.

#include <fmt/format.h>

#include <numbers>
#include <random>

#include "core/language/term_counter.h"
#include "core/printing/printer.h"
#include "core/symbolic/calculus.h"
#include "mechanics/analysis/derivation_page.h"
#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/simulation/simulation.h"
#include "mechanics/system/probe.h"
#include "tests/support/checks.h"

using namespace vinculum;

namespace {

constexpr double pi = std::numbers::pi;
constexpr double x = 0.7, y = -1.3, vx = 0.4, vy = 2.1, ax = -0.9, t = 0.25;

const std::string particle = "coordinates: {x: 0, y: 0}\nkinetic: x'^2 + y'^2\n";

Model modelOf(const std::string& text, const std::vector<Override>& overrides = {}) {
  return buildModel(documentFromText(text), overrides);
}

double valueAtTheState(const Model& model, Expr expression) {
  const Coordinate &first = model.coordinates[0], &second = model.coordinates[1];
  std::vector<Expr> variables{
      first.position,     second.position, first.velocity, second.velocity, model.graph->rate(first.velocity),
      model.graph->time()};
  std::vector<double> values{x, y, vx, vy, ax, t};
  for (const Parameter& parameter : model.parameters) variables.push_back(parameter.symbol);
  for (const double value : parameterValues(model.parameters)) values.push_back(value);
  return evaluate({&expression, 1}, variables, values).front();
}

double valueOf(const Model& model, const std::string& text) {
  return valueAtTheState(model, model.scope->expression(text));
}

// Finite and well conditioned at the state, so that rewriting it changes little.
Expr randomExpression(const Model& model, std::mt19937& random) {
  std::vector<Expr> parts;
  for (const char* leaf : {"x", "y", "x'", "t", "a", "b", "sin(x)", "cos(x)", "sin(y)", "cos(y)", "2", "-0.5",
                           "pi", "1/3", "1.7"}) {
    parts.push_back(model.scope->expression(leaf));
  }
  const auto pick = [&] {
    return parts[random() % 2 == 0 ? random() % parts.size() : parts.size() - 1 - random() % 3];
  };
  for (const std::size_t size = parts.size() + 1 + random() % 25; parts.size() < size;) {
    const unsigned first = static_cast<unsigned>(Op::Negate),
                   count = static_cast<unsigned>(Op::Select) + 1 - first;
    constexpr Op common[] = {Op::Add, Op::Subtract, Op::Multiply, Op::Multiply, Op::Divide};
    const Op op = random() % 4 == 0 ? static_cast<Op>(first + random() % count) : common[random() % 5];
    Expr a = pick();
    const Expr b = pick(), c = pick();
    if (op == Op::Select || op == Op::Less || op == Op::LessEqual) a = a + 0.0123;
    const Expr made = op == Op::Select ? apply(op, apply(Op::Less, a, b), b, c) : apply(op, a, b);
    if (const double value = std::abs(valueAtTheState(model, made)); value > 0.02 && value < 20)
      parts.push_back(made);
  }
  return parts.back();
}

}  // namespace

class LanguageTest : public QObject {
  Q_OBJECT

private slots:
  void meansWhatMathematicsDoes() {
    const Model model =
        modelOf(particle +
                "parameters: {N: 4, θ: 0.5, e: 2, lambda: 3, no: 5, null: 7, on: 11}\n"
                "definitions:\n  w[i=1..N]: i*x\n  w[0]: 100\n  c[i=1..2, j=1..i]: 10*i + j\n");
    const std::vector<std::pair<std::string, double>> cases{
        {"-x^2", -x * x},
        {"2^3^2", 512},
        {"2**-1", 0.5},
        {"1 - 2 - 3", -4},
        {"12/3/2", 2},
        {"-2^2 * -x", 4 * x},
        {"1e-3 + 1E-3 + .001 + 1.", 1.003},
        {"90*deg + 90°", pi},
        {"atan2(y, x)", std::atan2(y, x)},
        {"min(x, y, 0) + max(x, y)", x + y},
        {"max(0,5) + max(x,0,5) + min(0, 5, x)", 10},
        {"abs(y)*sign(y)", y},
        {"erf(x) + tanh(x)", std::erf(x) + std::tanh(x)},
        {"if(x < y, 1, 2) + if(x >= y, 10, 20) + if(x == x, 100, 200) + if(x != y, 1000, 2000)", 1112},
        {"θ*e*lambda*no*null*on", 1155},
        {"x''", ax},
        {"x'^2", vx * vx},
        {"(x*y)'", vx * y + x * vy},
        {"der(der(t*x))", 2 * vx + t * ax},
        {"der(θ)", 0},
        {"sum(i=1..N, w[i] - w[i-1])", 4 * x - 100},
        {"sum(i=1..0, q[i])", 0},
        {"sum(i=1..2, j=1..i, c[i, j])", 54},
        {"w[N]'", 4 * vx},
        {"sum(i=1..N, if(i < N, w[i+1], 0))", 9 * x},
        {"−x² · y′ × π ÷ 2e−1 + x⁻¹", -x * x * vy * pi / 0.2 + 1 / x}};
    for (const auto& [text, expected] : cases) {
      QVERIFY2(std::abs(valueOf(model, text) - expected) <= 1e-14 * (1 + std::abs(expected)), text.c_str());
    }
  }

  void parametersFollowEachOtherAndOverrides() {
    const std::string scene =
        particle + "parameters: {c: 2*b, b: a + 1, a: 1, N: 2*M, M: 1}\ndefinitions:\n  w[i=1..N]: i\n";
    const Model model = modelOf(scene, {{"a", "9"}, {"a", "M + 2"}, {"x'", "c"}, {"y", "-1"}});
    QCOMPARE(valueOf(model, "c"), 8.0);
    QCOMPARE(valueAtTheState(model, model.coordinates[0].initialVelocity), 8.0);
    QCOMPARE(valueAtTheState(model, model.coordinates[1].initialPosition), -1.0);
    for (const Parameter& one : model.parameters)
      QCOMPARE(one.structural, one.name == "N" || one.name == "M");
  }

  void longChainsAndSumsNeedNoStack() {
    std::string sum = "0";
    for (int i = 0; i < 30'000; ++i) sum += "+x";
    const Model model =
        modelOf(particle + "potential: d[1]\ndefinitions:\n  d[i=1..50000]: d[i+1] + x\n  d[50001]: 0\n");
    CHECK_NEAR(valueOf(model, "d[1]"), 50'000 * x, 1e-6);
    CHECK_NEAR(valueOf(model, sum), 30'000 * x, 1e-6);
  }

  // A name, a number and an operation are a step each, and a sum takes one to start and one to add each term.
  void termsAreCountedWithoutBuilding() {
    const Bindings none;
    const auto count = [&](const char* text) {
      TermCounter counter([](const std::string& name) { return name == "N" ? 100 : NAN; });
      return counter.count(parseExpression(text), std::vector{&none});
    };
    QCOMPARE(count("x + 1"), 3.0);
    QCOMPARE(count("sum(i=1..N, x*i)"), 3.0 + 100 * 4);
    QCOMPARE(count("sum(i=1..N, j=1..N, x)"), 3.0 + 100 * (4 + 100 * 2));
    QCOMPARE(count("sum(i=1..N, j=1..i, x)"), 3.0 + 100 * 4 + 5050 * 2);
    QCOMPARE(count("sum(i=N..1, x) + sum(i=1..unknown, x)"), 7.0);
    QCOMPARE(count("if(x < 0, sum(i=1..N, x), x)"), 5.0);
    QCOMPARE(count("if(0 < N, sum(i=1..N, x), x)"), 4.0 + 3 + 100 * 2);
  }

  void printedTextReadsBack() {
    std::mt19937 random(1);
    const std::string scene = particle + "parameters: {a: 1.9, b: -0.6}\n";
    const Model source = modelOf(scene);
    for (int trial = 0; trial < 1000; ++trial) {
      const Expr part = randomExpression(source, random);
      const Expr whole = randomExpression(source, random) * part + part;
      const Listing listing = printExpressions(std::vector{whole, whole}, {{"part", part}}, 1);
      std::string definitions = "definitions:\n";
      for (const auto* list : {&listing.named, &listing.shared}) {
        for (const auto& one : *list) definitions += fmt::format("  {}: {}\n", one.name.text, one.value.text);
      }
      const Model copy = modelOf(scene + definitions);
      const double expected = valueAtTheState(source, whole);
      for (const Printed& printed : listing.expressions) {
        QVERIFY2(std::abs(valueOf(copy, printed.text) - expected) < 1e-8,
                 (printed.text + '\n' + definitions).c_str());
      }
    }
  }

  void sharedPartsArePrintedOnce() {
    const Model model = modelOf(particle);
    Expr value = model.coordinates[0].position;
    for (int i = 0; i < 2000; ++i) value = sin(value) * cos(value);  // 2^2000 terms, written out
    std::size_t length = 0;
    for (const auto& one : printExpressions({&value, 1}, {}, 0).shared) length += one.value.text.size();
    QVERIFY(length > 2000 && length < 2000 * 40);
  }

  void doublePendulumReadsAsInATextbook() {
    const auto sections =
        derive(modelOf("parameters: {m: 1, M: 1, l: 1, r: 1}\ncoordinates: {α: 0, β: 0}\n"
                       "definitions:\n  x: l*sin(α) + r*sin(β)\n  y: l*cos(α) + r*cos(β)\n"
                       "kinetic: m/2*(l*α')^2 + M/2*(x'^2 + y'^2)\n"));
    const DerivedEquation& first = sections.back().equations.front();
    QCOMPARE(first.text.c_str(), "l^2*(M + m)*α'' + M*l*r*cos(α - β)*β'' = -M*l*r*sin(α - β)*β'^2");
    QVERIFY(first.latex.find("\\cos\\left(\\alpha - \\beta\\right)\\,\\ddot{\\beta}") != std::string::npos);
  }

  // The printed text, read back, must be satisfied by the motion that the simulation finds on its own.
  void explainedEquationsHoldOnTheMotion() {
    for (const char* name :
         {"skate", "andrews", "car-axis", "rolling-disc", "rattleback", "appell", "truck"}) {
      const Document document = loadDocument(name);
      const auto system = std::make_shared<const System>(buildModel(document));
      Scope& scope = *system->model().scope;
      const auto sections = derive(system->model());
      std::vector<Expr> sides;
      for (auto section = sections.rbegin(); section != sections.rend(); ++section) {
        for (const DerivedEquation& one : section->equations) {
          const std::string left = one.text.substr(0, one.text.find(" = ")),
                            right = one.text.substr(left.size() + 3);
          if (section->title == "Abbreviations") scope.declare(left, scope.expression(right), {});
          if (section->title == "Equations of motion")
            sides.insert(sides.end(), {scope.expression(left), scope.expression(right)});
        }
      }
      QCOMPARE(sides.size(), 2 * system->model().coordinates.size());
      Settings settings = system->model().settings;
      settings.end /= 20;
      const std::vector<double> values = Probe(*system, sides)(Simulation(system, settings).finish());
      for (std::size_t i = 0; i < values.size(); i += 2)
        CHECK_NEAR(values[i], values[i + 1], 1e-7 * (1 + std::abs(values[i])));
    }
  }

  void constraintsInMomentaMatchThoseInVelocities() {
    const auto finalX = [](const std::string& constraint) {
      const auto system = std::make_shared<const System>(
          modelOf("coordinates: {x: {velocity: 1}, y: 0, a: {velocity: 1}}\nhamiltonian: mom(x)^2/2 + "
                  "mom(y)^2/6 + mom(a)^2/2 - x\n"
                  "simulation: {end: 1}\nconstraints:\n  nonholonomic:\n    blade: " +
                  constraint));
      return Simulation(system, system->model().settings).finish().position[0];
    };
    CHECK_NEAR(finalX("mom(x)*sin(a) = mom(y)/3*cos(a)"), finalX("x'*sin(a) = y'*cos(a)"), 1e-10);
  }

  void wideLatexHasNoPartThatCannotBreak() {
    std::string wide = "x";
    for (int i = 2; i < 12; ++i) wide += fmt::format(" + sin({}*x)", i);
    for (const char* form : {"y/({})", "({})/y", "sqrt({})", "abs({})", "y^({})", "if(y < 0, {}, 1)"}) {
      const Model model = modelOf(particle);
      const Expr value = model.scope->expression(fmt::format(fmt::runtime(form), wide));
      const std::string latex = printExpressions({&value, 1}).expressions.front().latex;
      const std::string_view before(latex.data(), latex.find("\\sin"));
      QVERIFY2(std::ranges::count(before, '{') == std::ranges::count(before, '}'), latex.c_str());
      QVERIFY2(before.find("\\left") == std::string_view::npos, latex.c_str());
    }
  }

  void latexGetsNoCommandsFromTheUser() {
    const Model model =
        modelOf("name: '\\input{x} 5% $&#_^~'\nparameters: {m_a_b: {value: 1, unit: '}\\x'}}\n" + particle +
                "constraints: {holonomic: {'\\y{': x}}\n");
    const std::string latex = derivationAsLatex(model.name, derive(model));
    QVERIFY(
        latex.find("\\textbackslash{}input\\{x\\} 5\\% \\$\\&\\#\\_\\textasciicircum{}\\textasciitilde{}") !=
        std::string::npos);
    for (const char* raw : {"\\input", "\\x", "\\y", "a_b"})
      QVERIFY2(latex.find(raw) == std::string::npos, raw);
  }
};

QTEST_APPLESS_MAIN(LanguageTest)
#include "language_test.moc"
