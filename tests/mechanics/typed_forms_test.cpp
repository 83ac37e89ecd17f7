// What people type, in YAML and in a scene, means what they take it to mean, or is refused for its true
// cause.

#include "mechanics/system/probe.h"
#include "tests/support/checks.h"
#include "tests/support/runs.h"

using namespace vinculum;
using namespace vinculum::testing;

namespace {

double atTheEnd(const std::string& text, const std::string& expression) {
  const SystemPointer system = typed(text);
  return Probe(*system, {system->model().scope->expression(expression)})(
      lastFrame(system, system->model().settings))[0];
}

/// As "LINE: message".
std::string refusalOf(const std::string& text) try {
  const SystemPointer system = typed(text);
  lastFrame(system, system->model().settings);
  return "accepted";
} catch (const Error& error) {
  return std::to_string(error.location().line) + ": " + error.what();
}

const std::string particle = "coordinates: {x: {velocity: 1}}\nkinetic: x'^2/2\n";

}  // namespace

class TypedFormsTest : public QObject {
  Q_OBJECT

private slots:
  void anUnclosedQuoteIsRefusedWhereItOpens() {
    for (const std::string& text : std::vector<std::string>{
             "extends: pendulum\nname: \"Long\nparameters: {l: 2}\n",
             "extends: pendulum\nname: &n 'It''s long\nparameters: {l: 2}",
             "extends: pendulum\nname: \"Long\\\"\nparameters: {l: 2}\n",
             // Closed by chance, further down.
             "extends: pendulum\nname: 'Long\nparameters: {l: 2}\ndissipation: x'\n",
             "extends: pendulum\nname: \"Long\nparameters: {l: 2}\ndescription: \"Two metres\"\n",
             "extends: pendulum\nname: 'Long\n" + particle,
             "extends: pendulum\nparameters: {l: \"2}\nsimulation: {end: 1}\n",
         }) {
      CHECK_MENTIONS(refusalOf(text), "2: this quote is not closed");
    }
  }

  void quotedTextMayRunOverSeveralLines() {
    const Model model =
        buildModel(documentFromText("description: \"It's free.\n  speed: one\nNote: it\ngoes \\\" "
                                    "on\"\nname: 'x''s run' # it's 3\" long\n" +
                                    particle));
    QCOMPARE(model.description, "It's free. speed: one Note: it goes \" on");
    QCOMPARE(model.name, "x's run");
  }

  void mergeKeysGiveWayToOwnKeysAndToEarlierMaps() {
    const std::string text = R"(gravity: [0, 0, -1]
bodies:
  a: &heavy {mass: 4, shape: {sphere: 1}}
  b: &moving {mass: 1, velocity: [1, 0, 0], position: [5, 0, 0]}
  c:
    position: [1, 0, 0]
    <<: [*heavy, *moving]
loads: {push: {body: c, force: [0, 2, 0]}}
simulation: {<<: {end: 1}})";
    CHECK_NEAR(atTheEnd(text, "c.x"), 2, 1e-12);
    CHECK_NEAR(atTheEnd(text, "c.y"), 0.25, 1e-12);
    CHECK_NEAR(atTheEnd(text, "c.z"), -0.5, 1e-12);
    CHECK_MENTIONS(refusalOf(particle + "simulation: {<<: 1}"), "3: '<<' merges a map");
  }

  void nullIsAKeyLeftOut() {
    CHECK_NEAR(atTheEnd(R"(extends: null
parameters: {k: {value: 1, min: null}}
coordinates: {x: {position: null, velocity: 1, hold: ~}, y: null}
kinetic: x'^2 + y'^2
potential: null
hamiltonian: NULL
constraints: {holonomic: Null}
dissipation: &none null
outputs: *none
bodies: null
simulation: {end: 2, step: null, tolerance: 1e-9, method: ~})",
                        "x"),
               2, 1e-12);
    CHECK_MENTIONS(refusalOf("bodies: {b: {mass: null}}"), "needs 'mass'");
    CHECK_MENTIONS(refusalOf(particle + "parameters: {k: null}"), "'k' has no value");
    CHECK_MENTIONS(refusalOf(particle + "potental: null"), "did you mean 'potential'");
    // A blank is more likely a value that was forgotten.
    CHECK_MENTIONS(refusalOf(particle + "potential:"), "has no value");
  }

  void aSceneMayStillNameSomethingNull() {
    CHECK_NEAR(atTheEnd("parameters: {null: 3}\ncoordinates: {x: {position: null}}\nkinetic: x'^2", "x"), 3,
               0);
  }

  void coordinatesMayBeListed() {
    const std::string rest = "\nkinetic: (x'^2 + y'^2)/2\npotential: y\nsimulation: {end: 2}";
    CHECK_NEAR(atTheEnd("coordinates: [x, y]" + rest, "y"), -2, 1e-12);
    CHECK_NEAR(atTheEnd("coordinates:\n  - x\n  - y: {velocity: 3}" + rest, "y"), 4, 1e-12);
    CHECK_NEAR(atTheEnd("coordinates: ['q[i=1..2]']\nlagrangian: sum(i=1..2, q[i]'^2/2 + i*q[i])", "q[2]"),
               100, 1e-9);
    CHECK_MENTIONS(refusalOf("coordinates: [x, y, x]" + rest), "'x' is listed twice");
    CHECK_MENTIONS(refusalOf("coordinates: x, y" + rest), "write '[x, y]'");
    CHECK_MENTIONS(refusalOf("coordinates:\n  - x:\n    position: 1" + rest),
                   "2: each item of 'coordinates'");
  }

  void anEmptyKeyRemovesTheInheritedOne() {
    for (const std::string empty : {"", " null", " ~"}) {
      const std::string pendulum = "extends: pendulum\nview:\n";
      CHECK_NEAR(atTheEnd(pendulum + "potential:" + empty + "\ndissipation:" + empty, "x'^2 + y'^2"), 0, 0);
      CHECK_NEAR(
          atTheEnd(pendulum + "kinetic:" + empty + "\npotential:\nlagrangian: x'^2 + y'^2", "x'^2 + y'^2"), 0,
          0);
      CHECK_NEAR(atTheEnd("extends: slider-crank\nsimulation:\n  end:" + empty, "t"), 10, 0);
      const std::size_t joints = typed("extends: four-bar")->model().holonomic.size();
      QVERIFY(typed("extends: four-bar\njoints:\n  pivot:" + empty + "\noutputs:\nview:")
                  ->model()
                  .holonomic.size() < joints);
    }
    CHECK_MENTIONS(refusalOf("extends: pendulum\nparameters: {g: }"), "in the inherited 'potential: ");
    CHECK_MENTIONS(refusalOf("extends: pendulum\npotental:"), "did you mean 'potential'");
  }

  // angle'' = -angle, so it is at minus its start after half a period.
  void aPlanarBodyStartsAtTheAngleThatWasTyped() {
    for (const auto& [orientation, angle] :
         std::initializer_list<std::pair<std::string, double>>{{"7", 7},
                                                               {"-40", -40},
                                                               {"{z: 2*pi}", 2 * std::acos(-1)},
                                                               {"{axis: -z, angle: 7}", -7},
                                                               {"[{z: 4}, {z: 5}]", 9},
                                                               {"{rpy: [0, 0, 13]}", 13},
                                                               {"{rpy: [1, 0, 13]}", 13},
                                                               {"{quaternion: [cos(1), 0, 0, sin(1)]}", 2}}) {
      CHECK_NEAR(atTheEnd("planar: true\nbodies: {b: {mass: 1, inertia: 1, orientation: " + orientation +
                              "}}\npotential: b.angle^2/2\nsimulation: {end: pi, tolerance: 1e-12}",
                          "b.angle"),
                 -angle, 1e-9);
    }
  }

  void aPoleOfTheCoordinatesIsNamed() {
    CHECK_MENTIONS(refusalOf("coordinates: {phi: 0, theta: 0, psi: {velocity: 9}}\nkinetic: theta'^2 + "
                             "(phi'*sin(theta))^2 + (psi' + phi'*cos(theta))^2"),
                   "singular at the start: at theta = 0");
    CHECK_MENTIONS(refusalOf("coordinates: [r, phi]\nkinetic: r'^2 + r^2*phi'^2"),
                   "singular at the start: at r = 0");
    CHECK_MENTIONS(refusalOf("coordinates: [r, phi]\nkinetic: r'^2"), "give it a mass");
  }

  void aCommaGetsAdviceThatCanBeFollowed() {
    const auto advice = [](const std::string& number) {
      return refusalOf(particle + "simulation:\n  sample: " + number);
    };
    CHECK_MENTIONS(advice("0,25"), "write '0.25'");
    CHECK_MENTIONS(advice("1,5e-3"), "write '1.5e-3'");
    CHECK_MENTIONS(advice("1,000.5"), "write '1000.5'");
    for (const char* list : {"0.1,0.25", "1,0.5", "0.5,1", "1e-3,2", "1,2,3"})
      CHECK_MENTIONS(advice(list), "not a list");
    CHECK_MENTIONS(refusalOf(particle + "simulation: {sample: 0.1,0.25}"), "not a list");
  }

  void highDerivativesHaveALimitOfTheirOwn() {
    const std::string hundred(100, '\''), limit = "derivatives of orders above 16";
    CHECK_MENTIONS(refusalOf(particle + "outputs:\n  o: sin(x)" + hundred), limit);
    CHECK_MENTIONS(
        refusalOf(particle + "definitions:\n  d[0]: 1/(1 + t^2)\n  d[i=1..100]: 3*der(d[i-1]) + t"), limit);
    CHECK_NEAR(atTheEnd(particle + "outputs:\n  o: sin(t)" + hundred, "o"), std::sin(10), 1e-14);
  }

  void aLineThatIsNoKeyIsToldWhy() {
    CHECK_MENTIONS(refusalOf(particle + "potential:x\n"), "3: a key needs a space after its colon");
    CHECK_MENTIONS(refusalOf(particle + "potential: x^2\n+ x\n"),
                   "4: a line that goes on with an expression");
    CHECK_MENTIONS(refusalOf(particle + "% the weight\npotential: x\n"), "a comment starts with #");
  }

  void aViewTakesTurnsAsABodyDoes() {
    const Model model = buildModel(
        documentFromText(particle + "view: [{disc: [x, 0], axis: x}, {disc: [x, 0], orientation: 1}]"));
    CHECK_NEAR(model.shapes[0].orientation[2].value(), std::sqrt(0.5), 1e-15);
    CHECK_NEAR(model.shapes[1].orientation[3].value(), std::sin(0.5), 1e-15);
  }
};

QTEST_APPLESS_MAIN(TypedFormsTest)
#include "typed_forms_test.moc"
