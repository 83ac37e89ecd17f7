// What a hand and a slider do to a ball that lies on a floor.

#include "mechanics/interaction/grip.h"
#include "tests/support/checks.h"
#include "tests/support/runs.h"

using namespace vinculum;
using namespace vinculum::testing;

namespace {

const std::string ballOnFloor = R"(parameters: {r: 0.5}
planar: true
gravity: [0, -10]
bodies:
  ball: {mass: 2, position: [0, 0.5], shape: {sphere: r}}
  floor: {fixed: true, shape: {plane: y}}
contacts: {c: {between: [floor, ball], friction: 1}})";

}  // namespace

class InteractionTest : public QObject {
  Q_OBJECT

  const SystemPointer system_ = typed(ballOnFloor);
  const Frame resting_ = lastFrame(system_, {.end = 1});
  const Grip grip_{buildModel(documentFromText(ballOnFloor)), 0};

private slots:
  void handCarriesTheBallAlongTheFloorButNotIntoIt() {
    const Frame pressed = grip_.moved(system_->parameters(), resting_, {}, {3, -2});
    CHECK_NEAR(pressed.position[0], 3, 0.05);
    CHECK_NEAR(pressed.position[1], 0.5, 1e-9);
    const Frame lifted = grip_.moved(system_->parameters(), resting_, {}, {1, 2});
    CHECK_NEAR(lifted.position[1], 2, 1e-3);
  }

  void handRollsTheBallOrLiftsIt() {
    const double mass = grip_.massAt(system_->parameters(), resting_, {});
    QVERIFY(mass > 1 && mass < 3);
    const auto pulledTo = [&](Point target) {
      return Simulation(grip_.system(), {.end = 20}, Grip::pulling(system_->parameters(), {}, target, 2, 4),
                        resting_)
          .finish();
    };
    const Frame rolled = pulledTo({0.5, 0.5});
    CHECK_NEAR(rolled.position[0], 0.5, 1e-6);
    CHECK_NEAR(rolled.position[2], -1, 1e-6);
    CHECK_NEAR(pulledTo({0, 3}).position[1], 3 - 10.0 / 16, 1e-6);
  }

  void ballThatASliderResizesEndsOnTheFloor() {
    for (const double radius : {0.2, 0.8}) {
      const Frame last = Simulation(system_, {.end = 3}, {radius}, resting_).finish();
      CHECK_NEAR(last.position[1], radius, 1e-9);
      CHECK_BELOW(std::abs(last.energyError), 1e-8);
    }
  }
};

QTEST_APPLESS_MAIN(InteractionTest)
#include "interaction_test.moc"
