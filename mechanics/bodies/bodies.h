#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "mechanics/bodies/linkage.h"
#include "mechanics/model/dependence.h"
#include "mechanics/urdf/urdf.h"

namespace vinculum {

/// The keys at a scene's root that describe bodies.
inline const std::vector<std::string_view> bodyKeys{"gravity", "planar", "bodies", "joints",
                                                    "springs", "loads",  "urdf"};

}  // namespace vinculum

namespace vinculum::bodies {

/// Turns a scene's bodies, joints, springs and loads into coordinates, energies and constraints, in two
/// phases.
class Builder {
public:
  /// Reads the geometry, appends the coordinates and the joints' constraints, and declares the quantities.
  Builder(const Document& document, Model& model);

  /// Adds the energies, forces, drives, initial state, columns and shapes, once every name is declared.
  void complete();

private:
  void collectEntries();
  void readGeometry();
  void takeOverrides();
  void declareBody(const Body& body);
  void declareJoint(std::size_t index);
  void declareSpring(std::size_t index);
  /// Without a unit, a quantity is no column.
  void declare(const std::string& name, Expr value, const char* unit, Location where);
  void declareLazily(const std::string& name, const std::function<Expr()>& build, const char* unit,
                     Location where);
  void reserveName(const Entry& entry, const char* kind, const char* example);

  /// The joint, with its effort read.
  const Joint& withEffort(std::size_t index);
  const Wrench& reaction(std::size_t index);
  /// Refuses what depends on more than the time and these kinds of variable.
  void requireState(const Entry& entry, std::string_view key, std::span<const Expr> values, unsigned kinds);
  void addJointForces(std::size_t index);
  void addSpringsAndLoads();
  void addForce(Expr position, Expr force);
  /// A force that does work as `measure` grows.
  void addForceAlong(Expr measure, Expr force);

  const Document& document_;
  Model& model_;
  Scope& scope_;
  std::shared_ptr<Linkage> linkage_;
  Robot robot_;
  std::vector<Entry> bodyEntries_, jointEntries_, springEntries_, loadEntries_;

  std::vector<Column> columns_;
  std::vector<std::string> lazyNames_;
  std::vector<bool> readingEffort_;
  std::unordered_map<std::uint32_t, std::size_t> coordinateOf_;  // by the id of its position
  std::optional<Dependence> dependence_;
  Expr dissipation_, lagrangian_;
};

}  // namespace vinculum::bodies
