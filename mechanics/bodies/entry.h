#pragma once

#include <array>
#include <string>

#include "mechanics/model/scope.h"
#include "mechanics/model/spatial.h"

namespace vinculum::bodies {

struct Orientation {
  Quaternion turn;
  Expr aboutZ;  // the sum of the typed angles about z, with the whole revolutions that `turn` forgets

  /// This, and then a turn about the axes as they then lie.
  Orientation operator*(const Orientation& next) const;
  /// The twist about z, in the revolution that was typed.
  Expr planarAngle() const;
};

/// Reads the values of one body, joint, spring or load, and refuses bad ones in its name.
class Entry {
public:
  /// `kind` is "body", "joint" and so on.
  Entry(Scope& scope, Member member, const char* kind);

  Graph& graph() const { return scope_->graph(); }
  const std::string& name() const { return member_.name; }
  const Node& node() const { return *member_.node; }
  Location location() const { return node().keyLocation; }
  const Node* find(std::string_view key) const { return node().find(key); }
  /// Refuses the scene when the key is absent, saying what it is for.
  const Node& need(std::string_view key, std::string_view meaning) const;

  /// The name of a body or joint.
  std::string reference(const Node& scalar) const { return scope_->name(scalar, member_.bindings); }

  // These depend on parameters alone.
  Expr number(const Node& scalar) const;
  Expr notNegative(const Node& scalar, std::string_view what) const;
  Expr positive(const Node& scalar, std::string_view what) const;
  Vector3 vector(const Node& list) const;
  /// A unit vector, from a list or a word such as `z` or `-x`.
  Vector3 direction(const Node& given) const;
  /// A lone number is an angle about z.
  Orientation orientation(const Node& given) const;
  /// One point, which is returned twice, or a list of two.
  std::array<Vector3, 2> points(const Node& list) const;

  // These may depend on the time and the state as well.
  Expr expression(const Node& scalar) const { return scope_->expression(scalar, member_.bindings); }
  Vector3 expressions(const Node& list) const { return scope_->vector(list, member_.bindings); }

  // Checks and choices go through these, which record them as conditions of the model.
  Scope& scope() const { return *scope_; }
  bool isZero(Expr fixed) const { return scope_->isZero(fixed); }
  bool isZero(const Vector3& fixed) const { return isZero(dot(fixed, fixed)); }
  bool isBelow(Expr fixed, double bound) const { return scope_->isBelow(fixed, bound); }
  bool isAbove(Expr fixed, double bound) const { return scope_->isAbove(fixed, bound); }
  /// Whether it is zero beside `scale`, rounding aside.
  bool vanishes(const Vector3& fixed, Expr scale) const;

  /// As a refusal shows it.
  std::string text(const Vector3& fixed) const;

  [[noreturn]] void refuse(const Node& where, const std::string& message) const;
  /// At the entry's name.
  [[noreturn]] void refuse(const std::string& message) const;

private:
  Scope* scope_;
  Member member_;
  const char* kind_;
};

}  // namespace vinculum::bodies
