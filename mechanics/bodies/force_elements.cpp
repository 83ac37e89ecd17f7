#include "mechanics/bodies/force_elements.h"

#include "core/symbolic/calculus.h"
#include "mechanics/bodies/linkage.h"

namespace vinculum::bodies {

Spring readSpring(const Entry& entry, const Linkage& linkage) {
  entry.node().allowKeys({"between", "at", "stiffness", "damping", "length", "force"});
  Spring spring{entry.name(), linkage.between(entry)};
  const Node* at = entry.find("at");
  spring.points = at != nullptr ? entry.points(*at)
                                : std::array{linkage.bodies[spring.bodies[0]].typedCentre,
                                             linkage.bodies[spring.bodies[1]].typedCentre};
  if (entry.find("damping") == nullptr && entry.find("force") == nullptr) {
    entry.need("stiffness", "or 'damping', or a 'force' of its own");
  }
  if (entry.find("length") != nullptr) entry.need("stiffness", "to go with its rest length");
  return spring;
}

void measureSpring(Spring& spring, const Linkage& linkage) {
  spring.span = linkage.bodies[spring.bodies[1]].point(spring.points[1]) -
                linkage.bodies[spring.bodies[0]].point(spring.points[0]);
  spring.length = sqrt(dot(spring.span, spring.span) + leastSquaredLength);
  spring.rate = dot(spring.span, rateOf(spring.span)) / spring.length;
}

SpringLaw readSpringLaw(const Entry& entry, const Spring& spring) {
  const Expr zero = entry.graph().constant(0);
  const auto read = [&](std::string_view key) {
    const Node* given = entry.find(key);
    return given != nullptr ? entry.expression(*given) : zero;
  };
  const Expr stiffness = read("stiffness");
  const Expr damping = read("damping");
  const Expr rest =
      entry.find("length") != nullptr ? read("length") : norm(spring.points[1] - spring.points[0]);
  if (rest.isFixed() && entry.isBelow(rest, 0))
    entry.refuse(*entry.find("length"), "its length cannot be negative");
  for (const std::string_view key : {"stiffness", "damping", "length"}) {
    for (const Expr variable : variablesOf(read(key))) {
      if (variable.isFixed() || variable == entry.graph().time()) continue;
      entry.refuse(*entry.find(key),
                   "this may depend on parameters and the time only; write any other law as its 'force'");
    }
  }

  SpringLaw law{stiffness / 2 * square(spring.length - rest), damping / 2 * square(spring.rate),
                read("force")};
  if (rest.isFixed() && entry.isZero(rest)) {  // the same, but smooth where the ends meet
    law.potential = stiffness / 2 * (dot(spring.span, spring.span) + rest * (rest - 2 * spring.length));
  }
  law.tension = stiffness * (spring.length - rest) + damping * spring.rate + law.pull;
  return law;
}

Load readLoad(const Entry& entry, const Linkage& linkage) {
  entry.node().allowKeys({"body", "force", "torque", "at", "axes"});
  const Node& named = entry.need("body", "on which it acts");
  Load load{linkage.findBody(entry, named)};
  if (linkage.bodies[load.body].anchored) entry.refuse(named, "a load on the ground moves nothing");
  const Node* at = entry.find("at");
  load.point = at != nullptr ? entry.vector(*at) : linkage.bodies[load.body].typedCentre;
  load.twists = entry.find("torque") != nullptr;
  if (!load.twists) entry.need("force", "or a 'torque'");
  return load;
}

Wrench readLoadWrench(const Entry& entry, const Load& load, const Linkage& linkage) {
  const Body& body = linkage.bodies[load.body];
  const Expr zero = entry.graph().constant(0);
  Wrench wrench{{zero, zero, zero}, {zero, zero, zero}};
  if (const Node* force = entry.find("force")) wrench.force = entry.expressions(*force);
  if (const Node* torque = entry.find("torque")) {
    const bool aboutZ = linkage.planar && torque->isScalar();
    wrench.torque = aboutZ ? Vector3{zero, zero, entry.expression(*torque)} : entry.expressions(*torque);
  }
  const Node* axes = entry.find("axes");
  if (axes != nullptr && axes->choice({"world", "body"}) == 1) {
    const Matrix3 toTyped = rotationMatrix(body.typedOrientation);
    wrench = {body.direction(toTyped * wrench.force), body.direction(toTyped * wrench.torque)};
  }
  wrench.torque = wrench.torque + cross(body.point(load.point) - body.centre, wrench.force);
  return wrench;
}

}  // namespace vinculum::bodies
