#pragma once

#include "mechanics/bodies/quantities.h"

namespace vinculum::bodies {

/// Adds the energies of the bodies, and the forces and drives of the joints, springs and loads, to the model.
/// Every name of the scene must be declared.
void assembleForces(Linkage& linkage, const Entries& entries, Quantities& quantities, Model& model);

}  // namespace vinculum::bodies
