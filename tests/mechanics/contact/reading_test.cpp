// From the text of contacts, limits and resets to the model and its columns. Nothing here is run.

#include "core/symbolic/calculus.h"
#include "mechanics/analysis/derivation_page.h"
#include "mechanics/system/columns.h"
#include "tests/mechanics/bodies/trial.h"
#include "tests/support/checks.h"

using namespace vinculum;

namespace {

const std::string point = "coordinates: {x: 1, y: 2}\nkinetic: x'^2/2 + y'^2/2\n";
const std::string floorAnd = "bodies:\n  floor: {fixed: true, shape: {plane: {normal: z}}}\n";
const std::string hinged =
    "bodies: {a: {mass: 1, inertia: 1}}\njoints:\n  j: {between: [ground, a], at: [0, 0], ";

Model modelOf(const std::string& text) {
  return buildModel(documentFromText(text));
}

std::string lastColumns(const Model& model) {
  std::string names;
  for (const Column& column : model.columns)
    names = column.name == "drift_velocity" ? "" : names + column.name + " ";
  return names;
}

/// Sets a contact's variable in the trial's frame.
void put(Trial& trial, Expr variable, double value) {
  const std::vector<Expr> all = contactVariables(trial.system->model().contacts);
  trial.frame.contact.resize(all.size());
  trial.frame.contact.at(std::ranges::find(all, variable) - all.begin()) = value;
}

}  // namespace

class ContactReadingTest : public QObject {
  Q_OBJECT

private slots:
  void inequalitiesAndMapsGiveGaps() {
    const Trial named(
        point + "constraints: {unilateral: {a: y >= 3*x - 2, b: x <= y^2, \"c[i=1..2]\": {gap: y + i}}}");
    QCOMPARE(named["a.gap"], 1);
    QCOMPARE(named["b.gap"], 3);
    QCOMPARE(named["c[2].gap"], 4);
    const Trial listed(point + "constraints: {unilateral: [y ≥ 0, {gap: x}]}");
    QCOMPARE(listed["unilateral1.gap + 10*unilateral2.gap"], 12);
  }

  void columnsFollowTheDriftInOrder() {
    const Model model =
        modelOf(point + floorAnd + R"(  a: {mass: 1, position: [0, 0, 1], shape: {sphere: 0.5}}
joints:
  rail: {type: prismatic, between: [ground, a], axis: z, limits: [-1, 1], friction: 2}
  cord: {type: rope, between: [ground, a]}
contacts: {foot: {between: [a, floor]}}
constraints: {unilateral: {wall: x >= 0}})");
    std::string expected;
    for (const std::string name : {"wall", "foot", "cord"}) {
      for (const char* suffix : {".gap ", ".normal ", ".friction ", ".slip ", ".state "})
        expected += name + suffix;
    }
    QCOMPARE(lastColumns(model), expected + "rail.stop rail.friction dissipated ");
    QCOMPARE(lastColumns(modelOf(point + "events: {e: {when: x, if: y > 0}}")), "");
    QCOMPARE(lastColumns(modelOf(point + "events: {e: {when: x, set: {y: 0}}}")), "dissipated ");
  }

  void sceneKeepsItsOwnNameDissipated() {
    const Trial trial(point + "outputs: {dissipated: 7*x}\nconstraints: {unilateral: {wall: x >= 0}}");
    QCOMPARE(trial["dissipated"], 7);
    QCOMPARE(std::ranges::count(namesOf(trial.system->model().columns), "dissipated"), 1);
  }

  void columnsSumOverThePoints() {
    Trial trial(floorAnd +
                R"(  a: {mass: 1, position: [0, 0, 2], angular_velocity: [0, 0, 2], shape: {box: [6, 8, 2]}}
contacts: {base: {between: [floor, a], friction: 1}})");
    const std::vector<ContactPoint>& points = trial.system->model().contacts[0].points;
    QCOMPARE(trial["base.gap"], 1);
    QCOMPARE(trial["base.slip"], 0);
    put(trial, points[0].normal, 2);
    put(trial, points[2].normal, 5);
    put(trial, points[0].friction[0], 3);
    put(trial, points[2].friction[1], -4);
    put(trial, points[2].closed, 1);
    QCOMPARE(trial["base.normal"], 7);
    QCOMPARE(trial["base.friction"], 5);
    QCOMPARE(trial["base.slip"], 10);
  }

  void stopsFrictionAndRopesAreInTheReactionAlone() {
    Trial trial(hinged + "type: revolute, axis: z, rate: 1, effort: 0.5, limits: [-1, 2], friction: 3}");
    const std::vector<Contact>& stops = trial.system->model().contacts;
    QCOMPARE(stops[0].name + " " + stops[1].name, "j.lower j.upper");
    put(trial, stops[1].points[0].normal, 10);
    QCOMPARE(trial["j.stop"], -10);
    QCOMPARE(trial["j.friction"], -3);
    QCOMPARE(trial["j.effort"], 0.5);
    CHECK_NEAR(trial["j.tz"], -12.5, 1e-12);

    Trial rope(
        "bodies: {a: {mass: 1, position: [3, 4]}}\njoints: {cord: {type: rope, between: [ground, a], length: "
        "6}}");
    put(rope, rope.system->model().contacts[0].points[0].normal, 10);
    QCOMPARE(rope["cord.gap"], 1);
    QCOMPARE(rope["cord.fx"], -6);
    QCOMPARE(rope["cord.fy"], -8);
  }

  void slipInMomentaBecomesOneInVelocities() {
    const Model model = modelOf(R"(coordinates: {x: 0, y: 1}
hamiltonian: (mom(x)^2 + mom(y)^2)/8
constraints: {unilateral: {c: {gap: y, slip: mom(x), friction: 1}}})");
    QCOMPARE(
        evaluate(model.contacts[0].points[0].slip, {&model.coordinates[0].velocity, 1}, std::array{3.0})[0],
        12);
  }

  void effortMayUseTheReactionAcrossItsJoint() {
    for (const char* before :
         {"", "outputs: {first: j.fy}\ncoordinates: {x: 0}\nkinetic: x'^2\nforces: {x: j.fy}\n"}) {
      const Model model = modelOf(before + hinged + "type: prismatic, axis: x, effort: 2*j.fy}");
      QVERIFY(model.scope->find("j.effort") == 2 * model.scope->find("j.fy"));
    }
  }

  void resetsOfAFamilyAndOfATurningBody() {
    const Model family = modelOf(R"(coordinates: {"x[i=1..3]": 0}
kinetic: sum(i=1..3, x[i]'^2)
events: {"e[k=2..2]": {when: t - 1, set: {'der(x[i=k..3])': 10*i + k, "x[k - 1]": 5}}})");
    const auto& resets = family.events[0].resets;
    QCOMPARE(resets.size(), 3);
    QVERIFY(resets[1].variable == family.coordinates[2].velocity && resets[1].value.value() == 32);
    QVERIFY(resets[2].variable == family.coordinates[0].position);

    Trial trial(R"(bodies: {a: {mass: 1, inertia: 1, orientation: {x: 1}, angular_velocity: [1, 2, 3]}}
events: {e: {when: t - 1, set: {a.wy: -a.wy, a.qz: 2}}})");
    const Model& model = trial.system->model();
    const Frame before = trial.frame;
    for (const auto& [variable, value] : model.events[0].resets) {
      for (std::size_t i = 0; i < model.coordinates.size(); ++i) {
        if (variable == model.coordinates[i].position)
          trial.frame.position[i] = Probe(*trial.system, {value})(before)[0];
        if (variable == model.coordinates[i].velocity)
          trial.frame.velocity[i] = Probe(*trial.system, {value})(before)[0];
      }
    }
    CHECK_NEAR(trial["a.qz"], 2 / std::sqrt(5), 1e-14);
    CHECK_NEAR(trial["(a.wx - 1)^2 + (a.wy + 2)^2 + (a.wz - 3)^2"], 0, 1e-24);
  }

  void coefficientsAreCheckedAgainWhenAParameterChanges() {
    const Model model = modelOf("parameters: {e: 0.5, mu: 0.2}\n" + point +
                                "constraints: {unilateral: {c: {gap: y, slip: x', restitution: e, friction: "
                                "{static: 0.3, kinetic: mu}}}}");
    const auto serves = [&](double e, double mu) {
      FixedValues values;
      values.set(model.parameters[0].symbol, e);
      values.set(model.parameters[1].symbol, mu);
      return std::ranges::all_of(model.conditions, [&](const Condition& holds) { return holds(values); });
    };
    QVERIFY(serves(0, 0) && serves(1, 0.3));
    QVERIFY(!serves(1.1, 0.2) && !serves(0.5, 0.4));
  }

  void explanationHasTheContactsForces() {
    const Model model =
        modelOf(point + "constraints: {unilateral: {c: {gap: y - 1, slip: 3*x', friction: 0.5}}}");
    const std::string text = derivationAsText("", derive(model));
    for (const char* part :
         {"c:  y - 1 >= 0", "c.slip = 3*x'", "x'' = 3*c.traction", "y'' = c.normal", "c.static = 1/2"})
      CHECK_MENTIONS(text, part);
  }

  void badInputIsRefusedByNameAndLine() {
    const auto unilateral = [](const char* text) {
      return point + "constraints: {unilateral: {c: " + text + "}}";
    };
    const auto event = [](const char* text) { return point + "events: {e: {when: x, " + text + "}}"; };
    const auto pair = [](const std::string& a, const std::string& b, const std::string& more = "") {
      return "bodies:\n  a: {" + a + "}\n  b: {mass: 1, inertia: 1, position: [5, 5, 5], shape: " + b +
             "}\ncontacts: {c: {between: [a, b]}}\n" + more;
    };
    const std::vector<std::pair<std::string, std::string>> cases{
        {unilateral("y = 0"), "3: expected '>=' or '<='"},
        {unilateral("0 <= y <= 3"), "3: each bound needs a constraint of its own"},
        {unilateral("y' >= 0"), "3: the gap of 'c' may depend on the time and the positions only"},
        {unilateral("t >= 0"), "3: the gap of 'c' depends on no coordinate"},
        {unilateral("{slip: x'}"), "3: constraint 'c': it needs 'gap'"},
        {unilateral("{gap: y, restitution: 2}"), "3: constraint 'c': the restitution is 2"},
        {unilateral("{gap: y, friction: 1}"), "3: constraint 'c': its friction needs a 'slip'"},
        {unilateral("{gap: y, slip: x', friction: -1}"), "3: constraint 'c': the friction is -1"},
        {unilateral("{gap: y, slip: x', friction: {static: 1, kinetic: 2}}"),
         "3: constraint 'c': the kinetic friction"},
        {unilateral("{gap: y, slip: abs(x')}"), "3: the slip of 'c' must be of the first degree"},
        {unilateral("{gap: y, slip: x'*y'}"), "3: the slip of 'c' must be of the first degree"},
        {unilateral("{gap: y, slip: x}"), "3: the slip of 'c' has no velocity"},
        {unilateral("{gap: y, slip: [x', x', x']}"), "3: constraint 'c': its slip is one expression"},
        {unilateral("y >= 0") + "\nforces: {x: -c.normal}",
         "4: a force may not depend on the contact's c.normal"},
        {event("if: y"), "3: expected a comparison"},
        {event("set: {t: 0}"), "3: cannot set 't'"},
        {event("set: {\"mom(x)\": 0}"), "3: cannot set 'mom(x)': that needs a 'hamiltonian'"},
        {event("set: {x': 0, \"der(x)\": 1}"), "3: cannot set 'der(x)': the event sets it twice"},
        {hinged + "type: revolute, axis: z}\nevents: {e: {when: t, set: {j.angle: 0}}}",
         "4: cannot set 'j.angle'"},
        {hinged + "type: revolute, axis: z, limits: [1, 1]}", "3: joint 'j': its limits are [LOW, HIGH]"},
        {hinged + "type: revolute, axis: z, limits: [0, 1], drive: t}", "3: joint 'j': its drive prescribes"},
        {hinged + "type: revolute, axis: z, restitution: 1}", "3: joint 'j': it needs 'limits'"},
        {hinged + "type: revolute, axis: z, friction: -1}", "3: joint 'j': the friction is -1"},
        {hinged + "type: prismatic, axis: x, effort: j.fx/2}",
         "3: joint 'j': its effort cannot depend on its own"},
        {hinged + "type: rope}", "3: joint 'j': its two points are the same"},
        {pair("mass: 1, shape: {plane: {normal: z}}", "{sphere: 1}"), "2: body 'a': a plane is endless"},
        {pair("mass: 1", "{sphere: 1}"), "4: contact 'c': the body 'a' has no 'shape'"},
        {pair("mass: 1, shape: {box: [1, 1, 1]}", "{disc: 1}"),
         "4: contact 'c': the box of 'a' cannot meet the disc of 'b'"},
        {pair("mass: 1, shape: {sphere: 1}", "{ellipsoid: [1, 1, 1]}"),
         "4: contact 'c': the ellipsoid of 'b' cannot meet"},
        {pair("mass: 1, shape: {rod: 1}", "{rod: 1}"),
         "4: contact 'c': the rod of 'a' and the rod of 'b' are both without"},
        {pair("fixed: true, shape: {plane: z}", "{sphere: 1}", "planar: true"),
         "4: contact 'c': in a planar scene"},
        {pair("fixed: true, shape: {plane: z}", "{sphere: 1}", "constraints: {unilateral: {c: b.z >= 0}}"),
         "4: two contacts"}};
    for (const auto& [scene, expected] : cases) CHECK_MENTIONS(refusalOf(scene), expected);
  }
};

QTEST_APPLESS_MAIN(ContactReadingTest)
#include "reading_test.moc"
