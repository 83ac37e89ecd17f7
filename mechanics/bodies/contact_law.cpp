#include "mechanics/bodies/contact_law.h"

#include <fmt/format.h>

namespace vinculum::bodies {

Expr readRestitution(const Entry& entry) {
  const Node* given = entry.find("restitution");
  if (given == nullptr) return {};
  const Expr value = entry.number(*given);
  if (entry.isBelow(value, 0) || entry.isAbove(value, 1)) {
    entry.refuse(
        *given, fmt::format("the restitution is {:g}; it must be from 0 to 1", entry.scope().valueOf(value)));
  }
  return value;
}

void readContactLaw(const Entry& entry, Contact& contact) {
  contact.restitution = readRestitution(entry);
  const Node* given = entry.find("friction");
  if (given == nullptr) return;
  if (given->isList()) entry.refuse(*given, "the friction is one number, or {static: MU, kinetic: MU}");
  if (given->isMap()) given->allowKeys({"static", "kinetic"});
  const Expr holding = entry.notNegative(given->isMap() ? given->at("static") : *given, "friction");
  const Expr sliding = given->isMap() ? entry.notNegative(given->at("kinetic"), "friction") : holding;
  if (entry.isAbove(sliding - holding, 0)) {
    entry.refuse(*given, fmt::format("the kinetic friction, {:g}, cannot exceed the static, {:g}",
                                     entry.scope().valueOf(sliding), entry.scope().valueOf(holding)));
  }
  if (holding.isZero()) return;
  contact.staticFriction = holding;
  contact.kineticFriction = sliding;
}

}  // namespace vinculum::bodies
