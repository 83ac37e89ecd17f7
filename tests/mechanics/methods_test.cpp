#include <array>
#include <cstdlib>
#include <new>
#include <numbers>

#include "core/ivp/control/integrator.h"
#include "core/ivp/methods/gauss_lobatto.h"
#include "tests/support/checks.h"
#include "tests/support/runs.h"

using namespace vinculum;
using namespace vinculum::testing;

namespace {

std::size_t allocations = 0;

/// Jacobi's sn and cn, by the arithmetic-geometric mean (Abramowitz and Stegun, 16.4), and the quarter
/// period.
struct Elliptic {
  explicit Elliptic(double modulusSquared) {
    double b = std::sqrt(1 - modulusSquared);
    for (std::size_t n = 1; n < a.size(); ++n) {
      a[n] = (a[n - 1] + b) / 2;
      c[n] = (a[n - 1] - b) / 2;
      b = std::sqrt(a[n - 1] * b);
    }
  }
  double quarterPeriod() const { return std::numbers::pi / (2 * a.back()); }
  double amplitude(double u) const {
    double phi = std::ldexp(a.back() * u, static_cast<int>(a.size()) - 1);
    for (std::size_t n = a.size() - 1; n > 0; --n) phi = (phi + std::asin(c[n] / a[n] * std::sin(phi))) / 2;
    return phi;
  }

  std::array<double, 8> a{1}, c{};
};

/// Released from the horizontal: sin(angle/2) = sn(K - t)/√2.
Frame exactPendulum(double t) {
  const Elliptic elliptic(0.5);
  const double phi = elliptic.amplitude(elliptic.quarterPeriod() - t);
  const double angle = 2 * std::asin(std::sin(phi) / std::numbers::sqrt2);
  const double rate = -std::numbers::sqrt2 * std::cos(phi);
  return {t, {std::sin(angle), std::cos(angle)}, {rate * std::cos(angle), -rate * std::sin(angle)}};
}

Frame exactSkate(double t) {
  const double s = std::sin(t);
  const double c = std::cos(t);
  const double x = s * s / 2;
  const double y = (t - s * c) / 2;
  return {t,
          {x - c / 2, y - s / 2, x + c / 2, y + s / 2},
          {s * c + s / 2, s * s - c / 2, s * c - s / 2, s * s + c / 2}};
}

const char* const hamiltonianSkate = R"(
coordinates:
  x1: {position: -0.5}
  y1: {position: 0, momentum: -0.25}
  x2: {position: 0.5}
  y2: {position: 0, velocity: 0.5}
hamiltonian: mom(x1)^2 + mom(y1)^2 + mom(x2)^2 + mom(y2)^2 - (x1 + x2)/2
constraints:
  holonomic: {rod: ((x2 - x1)^2 + (y2 - y1)^2 - 1)/2}
  nonholonomic: {blade: (x2 - x1)*(y1' + y2') = (y2 - y1)*(x1' + x2')}
)";

/// Each way of doing work at once: a force, damping, time in the Lagrangian and in both kinds of constraint.
const char* const driven = R"(
coordinates:
  x: {position: 1}
  y: {position: 0, velocity: 0.3}
  z: {position: 0, velocity: 0.5}
  w: {position: 0, velocity: 0.2}
lagrangian: (1 + 0.2*sin(t))*(x'^2 + y'^2)/2 + (1 + x^2)*z'^2/2 + w'^2 - y - z^2
dissipation: 0.1*z'^2
forces: {x: 0.3*cos(t)}
constraints:
  holonomic: {hoop: x^2 + (y - 0.3*sin(t))^2 = 1}
  nonholonomic: {belt: w' + y*z' = 0.2*cos(t)}
)";

Settings fixedStep(Method method, int stages, double step, double end = 10) {
  return {.end = end, .method = method, .stages = stages, .step = step};
}

Method methodNamed(const QString& name) {
  const auto found = std::find(methodNames.begin(), methodNames.end(), name.toStdString());
  return static_cast<Method>(found - methodNames.begin());
}

}  // namespace

void* operator new(std::size_t size) {
  ++allocations;
  if (void* memory = std::malloc(size)) return memory;
  throw std::bad_alloc();
}
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++allocations;
  return std::malloc(size);
}
void* operator new(std::size_t size, std::align_val_t alignment) {
  ++allocations;
  if (void* memory = std::aligned_alloc(static_cast<std::size_t>(alignment), size)) return memory;
  throw std::bad_alloc();
}
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}
void operator delete(void* memory) noexcept {
  std::free(memory);
}
void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

class MethodsTest : public QObject {
  Q_OBJECT

  SystemPointer pendulum_ = builtIn("pendulum");
  SystemPointer skate_ = builtIn("skate");
  SystemPointer disc_ = builtIn("rolling-disc");

  /// One suite for every method: `order` is that of its `stages`, and `step` shows it above rounding.
  static void everyMethod() {
    QTest::addColumn<QString>("name");
    QTest::addColumn<int>("stages");
    QTest::addColumn<int>("order");
    QTest::addColumn<double>("step");
    const std::array steps{0.01, 0.05, 0.125, 0.25};
    for (const char* name : {"spark", "emprk", "gauss", "radau"}) {
      for (int s = 1; s <= 4; ++s) {
        const int order = 2 * s - (name[0] == 'r' ? 1 : 0);
        QTest::addRow("%s %d", name, s) << name << s << order << (order == 1 ? 0.002 : steps[s - 1]);
      }
    }
    QTest::newRow("rk4") << "rk4" << 4 << 4 << 0.02;
    QTest::newRow("euler") << "euler" << 1 << 1 << 0.001;
  }

private slots:
  void twoStageCoefficientsAreThePublishedOnes() {
    const GaussLobatto& method = GaussLobatto::withStages(2);
    CHECK_NEAR(method.aBar.column[0][0], 0.46650635094611, 1e-14);
    CHECK_NEAR(method.aBar.column[1][0], 0.03349364905389, 1e-14);
    CHECK_NEAR(method.aTilde.column[0][1], 1.0 / 6, 1e-16);
    CHECK_NEAR(method.aTilde.column[1][0], 0.04465819873852, 1e-14);
    CHECK_NEAR(method.aTilde.column[1][1], 0.622008467928146, 1e-14);
  }

  // The figures come from an independent implementation: the final error, then the largest energy error.
  void errorsAreThoseOfTheMethods() {
    struct Row {
      int stages;
      double step;
      std::array<std::array<double, 2>, 3> figures;  // pendulum; skate by SPARK; skate by EMPRK
    };
    const std::vector<Row> table{
        {1, 0.1, {{{2.763e-2, 3.742e-3}, {3.075e-2, 2.506e-3}, {3.075e-2, 2.506e-3}}}},
        {2, 0.1, {{{1.068e-5, 6.037e-7}, {8.998e-6, 6.951e-7}, {4.390e-6, 2.893e-10}}}},
        {2, 0.05, {{{6.672e-7, 3.762e-8}, {5.627e-7, 4.341e-8}, {2.745e-7, 4.52e-12}}}},
        {3, 0.2, {{{2.644e-7, 2.015e-8}, {1.625e-7, 8.935e-9}, {4.461e-8, 5.947e-9}}}},
        {4, 0.5, {{{5.425e-7, 2.790e-8}, {2.213e-7, 4.354e-9}, {3.352e-8, 2.792e-9}}}},
        {6, 1, {{{7.294e-8, 1.013e-8}, {4.616e-9, 3.050e-11}, {4.163e-10, 3.401e-11}}}},
        {8, 1, {{{6.92e-11, 4.47e-12}, {0, 0}, {0, 0}}}}};
    for (const Row& row : table) {
      for (int column = 0; column < 3; ++column) {
        Simulation run(column == 0 ? pendulum_ : skate_,
                       fixedStep(column == 2 ? Method::Emprk : Method::Spark, row.stages, row.step));
        const double error = distance(run.finish(), column == 0 ? exactPendulum(10) : exactSkate(10));
        const auto& [expected, expectedEnergy] = row.figures[column];
        CHECK_NEAR(error, expected, expected > 1e-11 ? 0.01 * expected : 1e-12);
        CHECK_NEAR(run.summary().maxEnergyError, expectedEnergy,
                   expectedEnergy > 1e-11 ? 0.01 * expectedEnergy : 1e-12);
      }
    }
  }

  void orderIsAsStated_data() { everyMethod(); }
  void orderIsAsStated() {
    QFETCH(QString, name);
    QFETCH(int, stages);
    QFETCH(int, order);
    QFETCH(double, step);
    const Frame disc = lastFrame(disc_, fixedStep(Method::Gauss, 8, 0.02, 2));
    for (const bool onSkate : {true, false}) {
      const Frame exact = onSkate ? exactSkate(2) : disc;
      const double h = onSkate ? 2 * step : step / 2;
      const Frame coarse = lastFrame(onSkate ? skate_ : disc_, fixedStep(methodNamed(name), stages, h, 2));
      const Frame fine = lastFrame(onSkate ? skate_ : disc_, fixedStep(methodNamed(name), stages, h / 2, 2));
      for (const auto part : {&Frame::position, &Frame::velocity}) {
        CHECK_NEAR(std::log2(distance(coarse.*part, exact.*part) / distance(fine.*part, exact.*part)), order,
                   0.3);
      }
    }
  }

  void workIsIntegratedToTheMethodsOrder_data() { everyMethod(); }
  void workIsIntegratedToTheMethodsOrder() {
    QFETCH(QString, name);
    QFETCH(int, stages);
    QFETCH(int, order);
    QFETCH(double, step);
    const SystemPointer system = typed(driven);
    std::array<double, 2> errors{};
    for (const int halved : {0, 1}) {
      Simulation run(system, fixedStep(methodNamed(name), stages, step / (1 + halved), 2));
      const double change = run.finish().energy - run.start().frame.energy;
      QVERIFY(std::abs(change) > 0.05);
      errors[halved] = run.summary().maxEnergyError;
    }
    CHECK_NEAR(std::log2(errors[0] / errors[1]), order, 0.5);
  }

  void bothFormulationsAgree_data() { everyMethod(); }
  void bothFormulationsAgree() {
    QFETCH(QString, name);
    QFETCH(int, stages);
    // Collocation of q'' is another method than that of q' and p', though of the same order.
    const bool sameMethod = name != "gauss" && name != "radau";
    const Settings settings = sameMethod ? fixedStep(methodNamed(name), stages, 0.05, 5)
                                         : fixedStep(methodNamed(name), 4 + stages, 0.05, 5);
    for (const auto& [lagrangian, hamiltonian] : {std::pair(pendulum_, builtIn("pendulum-hamiltonian")),
                                                  std::pair(skate_, typed(hamiltonianSkate))}) {
      const Frame one = lastFrame(lagrangian, settings);
      const Frame other = lastFrame(hamiltonian, settings);
      CHECK_BELOW(distance(one, other), 1e-12);
      CHECK_BELOW(distance(one.multiplier, other.multiplier), 1e-11);
      CHECK_BELOW(distance(one.acceleration, other.acceleration), 1e-11);
    }
  }

  void rowsAreAsAccurateAsTheTolerance_data() { everyMethod(); }
  void rowsAreAsAccurateAsTheTolerance() {
    QFETCH(QString, name);
    QFETCH(int, order);
    QFETCH(int, stages);
    if (order < 3) return rowsNeverChangeTheSteps(fixedStep(methodNamed(name), stages, 0.01, 1));
    for (const std::optional<int> chosen : {std::optional(stages), std::optional(4 + stages)}) {
      const Settings settings{.end = 5, .method = methodNamed(name), .stages = chosen, .tolerance = 1e-8};
      Simulation run(pendulum_, settings);
      int rows = 0;
      while (const Frame* row = run.nextRow()) {
        ++rows;
        CHECK_BELOW(distance(*row, exactPendulum(row->time)), order == 3 ? 1e-6 : 1e-7);
        CHECK_NEAR(row->multiplier[0], 3 * row->position[1], order == 3 ? 3e-6 : 3e-7);
        if (name != "rk4") CHECK_BELOW(row->driftPosition + row->driftVelocity, 2e-15);
      }
      QCOMPARE(rows, 1001);
      rowsNeverChangeTheSteps(settings);
    }
  }

  void everyFormKeepsItsOrder() {
    for (const Method method : {Method::Gauss, Method::Radau}) {
      for (const auto form :
           {Reformulation::Baumgarte, Reformulation::Invariants1, Reformulation::Invariants2}) {
        const SystemPointer system = typed(driven);
        const Frame exact = lastFrame(system, fixedStep(Method::Spark, 8, 0.1, 2));
        Settings settings = fixedStep(method, 3, 0.1, 2);
        settings.reformulation = form;
        const double coarse = distance(lastFrame(system, settings), exact);
        settings.step = 0.05;
        CHECK_BELOW(method == Method::Gauss ? 5.7 : 4.7,
                    std::log2(coarse / distance(lastFrame(system, settings), exact)));
      }
    }
  }

  void eachProjectionKeepsItsOwnConstraints() {
    const auto run = [&](Projection projection, double step) {
      Settings settings = fixedStep(Method::Gauss, 2, step, 2);
      settings.projection = projection;
      return lastFrame(builtIn("car-axis"), settings);
    };
    const Frame none = run(Projection::None, 0.01);
    const Frame velocity = run(Projection::Velocity, 0.01);
    const Frame position = run(Projection::Position, 0.01);
    const Frame full = run(Projection::Full, 0.01);
    QVERIFY(none.driftVelocity > 1e-7 && velocity.driftPosition > 1e-11);
    CHECK_BELOW(velocity.driftVelocity + position.driftPosition + full.driftPosition + full.driftVelocity,
                5e-15);
  }

  void unprojectedGaussLosesOrderInTheVelocity() {
    Settings settings = fixedStep(Method::Gauss, 3, 0.1, 2);
    settings.projection = Projection::None;
    const double coarse = distance(lastFrame(pendulum_, settings).velocity, exactPendulum(2).velocity);
    settings.step = 0.05;
    CHECK_NEAR(
        std::log2(coarse / distance(lastFrame(pendulum_, settings).velocity, exactPendulum(2).velocity)), 4,
        0.3);
  }

  // In the angle and its momentum, the step's Jacobian has determinant 1. Radau's has not.
  void sparkIsSymplectic() {
    const auto determinant = [&](Method method, int stages) {
      const auto step = [&](double angle, double rate) {
        const Frame from{
            0, {std::sin(angle), std::cos(angle)}, {rate * std::cos(angle), -rate * std::sin(angle)}};
        const Frame to = Simulation(pendulum_, fixedStep(method, stages, 0.4, 0.4), {}, from).finish();
        return std::array{std::atan2(to.position[0], to.position[1]),
                          to.position[1] * to.velocity[0] - to.position[0] * to.velocity[1]};
      };
      const double d = 1e-5;
      const auto slope = [&](int of, double byAngle, double byRate) {
        return (step(1 + byAngle, 0.7 + byRate)[of] - step(1 - byAngle, 0.7 - byRate)[of]) / (2 * d);
      };
      return slope(0, d, 0) * slope(1, 0, d) - slope(0, 0, d) * slope(1, d, 0);
    };
    for (int stages = 1; stages <= 3; ++stages) CHECK_NEAR(determinant(Method::Spark, stages), 1, 1e-9);
    QVERIFY(std::abs(determinant(Method::Radau, 2) - 1) > 1e-5);
  }

  void aMillionStepsShowNoDrift() {
    Simulation run(pendulum_, fixedStep(Method::Spark, 2, 0.05, 50000));
    std::array<double, 10> energyErrors{};
    while (const Frame* row = run.nextRow()) {
      double& largest = energyErrors[std::min(9, static_cast<int>(row->time / 5000))];
      largest = std::max(largest, std::abs(row->energyError));
    }
    QCOMPARE(run.summary().steps, 1000000);
    CHECK_BELOW(run.summary().maxDriftPosition, 1e-13);
    CHECK_BELOW(run.summary().maxDriftVelocity, 1e-13);
    CHECK_BELOW(energyErrors.back(), 1.1 * energyErrors.front());
  }

  void aStepAllocatesNothing() {
    for (const Settings& settings : {fixedStep(Method::Spark, 8, 0.1), fixedStep(Method::Emprk, 3, 0.1),
                                     Settings{.method = Method::Spark, .tolerance = 1e-12}}) {
      Simulation run(skate_, settings);
      const std::size_t before = allocations;
      const Frame& last = run.finish();
      // Only the last frame's five vectors.
      CHECK_BELOW(static_cast<double>(allocations - before), 5);
      QCOMPARE(last.time, 10.0);
    }
  }

  // No mechanism, and not linear in λ; made so that y = z = (e^2t, e^-t) and λ = 1.
  void theGeneralSystemHasOrderTwoS() {
    Graph graph;
    std::recursive_mutex mutex;
    const Expr y1 = graph.variable("y1"), y2 = graph.variable("y2");
    const Expr z1 = graph.variable("z1"), z2 = graph.variable("z2"), lambda = graph.variable("λ");
    const CompiledDae dae({.y = {y1, y2},
                           .z = {z1, z2},
                           .lambda = {lambda},
                           .v = {2 * z1, -z2},
                           .p = {z1, z2},
                           .f = {y1 - z1 * z1 * z2 * y2, y1 * z2 * z2 * z2 - z2},
                           .r = {y1 * (lambda + lambda * lambda * lambda), -y2 * lambda},
                           .g = {y1 * y2 * y2 - 1}},
                          mutex);

    for (int stages = 1; stages <= 3; ++stages) {
      std::array<double, 2> errors{};
      for (const int halved : {0, 1}) {
        Integrator integrator(dae, {}, fixedStep(Method::Spark, stages, 0.05 / (1 + halved), 0.5),
                              {.y = {1, 1}, .x = {1, 1}});
        while (!integrator.finished()) integrator.step();
        errors[halved] = distance(integrator.state().y, {std::exp(1.0), std::exp(-0.5)});
      }
      CHECK_NEAR(std::log2(errors[0] / errors[1]), 2 * stages, 0.3);
    }
  }

private:
  void rowsNeverChangeTheSteps(Settings settings) {
    const Frame without = lastFrame(pendulum_, settings);
    settings.sample = 0.0137;
    Simulation run(pendulum_, settings);
    Frame last;
    while (const Frame* row = run.nextRow()) last = *row;
    QCOMPARE(last.time, settings.end);
    QVERIFY(last.position == without.position && last.velocity == without.velocity);
  }
};

QTEST_APPLESS_MAIN(MethodsTest)
#include "methods_test.moc"
