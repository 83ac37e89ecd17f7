#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "mechanics/model/model.h"

namespace vinculum {

/// The kinds of variable that the expressions of a model use, found once for each node.
class Dependence {
public:
  enum Kind : unsigned {
    Position = 1,
    Velocity = 2,
    Acceleration = 4,
    Momentum = 8,
    Multiplier = 16,
    Result = 32,      // energy, drift
    Unknowable = 64,  // a derivative that no frame holds
    OfContact = 128,  // a contact's force or state
  };
  static constexpr unsigned inFrame =
      Position | Velocity | Acceleration | Momentum | Multiplier | Result | OfContact;

  /// The model's coordinates, and the points of its contacts, must be complete.
  explicit Dependence(const Model& model);

  unsigned of(Expr expression);
  /// Refuses the scene at `where` if `subject`, such as "a force", uses any other kind.
  void allow(Expr expression, unsigned kinds, const std::string& subject, Location where);

private:
  unsigned ofVariable(Expr variable) const;

  const Model& model_;
  std::unordered_map<std::uint32_t, Kind> state_;
  std::vector<unsigned char> kinds_;
};

}  // namespace vinculum
