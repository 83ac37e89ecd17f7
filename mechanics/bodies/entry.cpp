#include "mechanics/bodies/entry.h"

#include <fmt/format.h>

#include <cmath>

namespace vinculum::bodies {
namespace {

Vector3 coordinateAxis(Graph& graph, int index) {
  return constantVector(graph, index == 0 ? 1 : 0, index == 1 ? 1 : 0, index == 2 ? 1 : 0);
}

Orientation orientationAbout(const Vector3& unitAxis, Expr angle) {
  return {turnAbout(unitAxis, angle), unitAxis[2] * angle};
}

}  // namespace

Orientation Orientation::operator*(const Orientation& next) const {
  return {bodies::operator*(turn, next.turn), aboutZ + next.aboutZ};
}

Expr Orientation::planarAngle() const {
  if (turn[1].isZero() && turn[2].isZero()) return aboutZ;
  const Quaternion rest = bodies::operator*(turnAbout(coordinateAxis(aboutZ.graph(), 2), -aboutZ), turn);
  return aboutZ + 2 * apply(Op::Atan2, rest[3], rest[0]);
}

Entry::Entry(Scope& scope, Member member, const char* kind)
    : scope_(&scope), member_(std::move(member)), kind_(kind) {}

const Node& Entry::need(std::string_view key, std::string_view meaning) const {
  const Node* found = find(key);
  if (found == nullptr) refuse(fmt::format("it needs '{}', {}", key, meaning));
  return *found;
}

Expr Entry::number(const Node& scalar) const {
  return scope_->fixed(scalar, member_.bindings);
}

Expr Entry::notNegative(const Node& scalar, std::string_view what) const {
  const Expr result = number(scalar);
  if (isBelow(result, 0))
    refuse(scalar, fmt::format("the {} is {:g}; it cannot be negative", what, scope_->valueOf(result)));
  return result;
}

Expr Entry::positive(const Node& scalar, std::string_view what) const {
  const Expr result = number(scalar);
  if (!isAbove(result, 0))
    refuse(scalar, fmt::format("the {} is {:g}; it must be greater than 0", what, scope_->valueOf(result)));
  return result;
}

Vector3 Entry::vector(const Node& list) const {
  const Vector3 result = expressions(list);
  for (const Node& component : list.children) number(component);
  return result;
}

Vector3 Entry::direction(const Node& given) const {
  if (given.isScalar()) return namedAxis(graph(), given);
  const Vector3 typed = vector(given);
  if (isZero(typed)) refuse(given, "a direction cannot be [0, 0, 0]");
  return normalised(typed);
}

Orientation Entry::orientation(const Node& given) const {
  const auto about = [&](int axis, Expr angle) {
    return orientationAbout(coordinateAxis(graph(), axis), angle);
  };
  if (given.isScalar()) return about(2, number(given));
  if (given.isList()) {
    Orientation result{noTurn(graph()), graph().constant(0)};
    for (const Node& turn : given.children) {
      if (!turn.isMap()) {
        refuse(given, "say what the numbers are: {rpy: [R, P, Y]} or {quaternion: [w, x, y, z]}");
      }
      result = result * orientation(turn);
    }
    return result;
  }
  given.allowKeys({"axis", "angle", "quaternion", "rpy", "x", "y", "z"});
  const Node* axis = given.find("axis");
  if (given.children.size() != (axis != nullptr && given.find("angle") != nullptr ? 2U : 1U)) {
    refuse(given,
           "give one turn: {axis: [x, y, z], angle: A}, {quaternion: [w, x, y, z]} or {rpy: [R, P, Y]}");
  }
  if (axis != nullptr) return orientationAbout(direction(*axis), number(given.at("angle")));
  if (const Node* rpy = given.find("rpy")) {
    if (rpy->children.size() != 3) refuse(*rpy, "expected [roll, pitch, yaw]");
    const Vector3 angles = vector(*rpy);
    return about(2, angles[2]) * about(1, angles[1]) * about(0, angles[0]);
  }
  if (const Node* list = given.find("quaternion")) {
    if (!list->isList() || list->children.size() != 4) refuse(*list, "expected [w, x, y, z]");
    Quaternion q;
    for (int i = 0; i < 4; ++i) q[i] = number(list->children[i]);
    const Expr size = sqrt(dot(q, q));
    if (isZero(size)) refuse(*list, "a quaternion cannot be [0, 0, 0, 0]; no turn is [1, 0, 0, 0]");
    return {{q[0] / size, q[1] / size, q[2] / size, q[3] / size}, 2 * apply(Op::Atan2, q[3], q[0])};
  }
  return about(given.find("x") != nullptr   ? 0
               : given.find("y") != nullptr ? 1
                                            : 2,
               number(given.children[0]));
}

std::array<Vector3, 2> Entry::points(const Node& list) const {
  if (list.isList() && list.children.size() == 2 && list.children[0].isList()) {
    return {vector(list.children[0]), vector(list.children[1])};
  }
  const Vector3 point = vector(list);
  return {point, point};
}

std::string Entry::text(const Vector3& fixed) const {
  const double rounding = 1e-14 * scope_->valueOf(norm(fixed));
  const auto entry = [&](int i) {
    const double value = scope_->valueOf(fixed[i]);
    return std::abs(value) <= rounding ? 0 : value;
  };
  return fmt::format("[{:.9g}, {:.9g}, {:.9g}]", entry(0), entry(1), entry(2));
}

bool Entry::vanishes(const Vector3& fixed, Expr scale) const {
  constexpr double rounding = 1e-12;
  return norm(fixed).isZero() || !isAbove(norm(fixed) - rounding * scale, 0);
}

void Entry::refuse(const Node& where, const std::string& message) const {
  throw Error(Failure::Input, fmt::format("{} '{}': {}", kind_, name(), message),
              where.location.line > 0 ? where.location : location());
}

void Entry::refuse(const std::string& message) const {
  refuse(Node(), message);
}

}  // namespace vinculum::bodies
