#pragma once

#include <functional>
#include <string>
#include <vector>

#include "mechanics/bodies/linkage_reader.h"

namespace vinculum::bodies {

/// The names that bodies, joints and springs give a scene, such as `crank.x` and `pivot.fx`, and their
/// columns.
class Quantities {
public:
  /// Declares them all. The linkage must have its coordinates and equations.
  Quantities(Linkage& linkage, const Entries& entries, Model& model);
  Quantities(const Quantities&) = delete;

  /// The joint, with its effort read. That may use any name, so it waits until it is first wanted.
  const Joint& withEffort(std::size_t index);

  /// Builds those that are still unbuilt, for the scope outlives this, and appends the columns.
  void addColumns();

private:
  void declareBody(const Body& body);
  void declareJoint(std::size_t index);
  void declareSpring(std::size_t index);
  /// Without a unit, a quantity is no column.
  void declare(const std::string& name, Expr value, const char* unit, Location where);
  void declareLazily(const std::string& name, const std::function<Expr()>& build, const char* unit,
                     Location where);
  /// One component of a joint's force or torque.
  Expr reaction(std::size_t index, Vector3 Wrench::*part, int axis);

  Linkage& linkage_;
  const Entries& entries_;
  Model& model_;
  Scope& scope_;
  std::vector<Column> columns_;
  std::vector<std::string> lazyNames_;
  std::vector<bool> readingEffort_;
};

}  // namespace vinculum::bodies
