#pragma once

#include "mechanics/bodies/entry.h"
#include "mechanics/model/contact.h"

namespace vinculum::bodies {

/// The entry's `restitution`; empty without one.
Expr readRestitution(const Entry& entry);

/// Reads the entry's `friction` and `restitution`. A friction that is typed as 0 is left empty.
void readContactLaw(const Entry& entry, Contact& contact);

}  // namespace vinculum::bodies
