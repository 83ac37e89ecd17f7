#pragma once

#include <memory>

#include "mechanics/bodies/linkage_reader.h"
#include "mechanics/bodies/quantities.h"

namespace vinculum::bodies {

/// Turns a scene's bodies, joints, springs and loads into coordinates, energies and constraints, in two
/// phases.
class LinkageBuilder {
public:
  /// Reads the geometry, appends the coordinates and the joints' constraints, and declares the quantities.
  LinkageBuilder(const Document& document, Model& model);

  const Linkage& linkage() const { return *linkage_; }

  /// Adds the energies, forces, drives, initial state, columns and shapes, once every name is declared.
  void complete(Expr startTime);

private:
  Model& model_;
  Entries entries_;
  std::shared_ptr<Linkage> linkage_;
  Quantities quantities_;
};

}  // namespace vinculum::bodies
