#pragma once

#include <functional>
#include <string>
#include <vector>

#include "mechanics/bodies/linkage.h"
#include "mechanics/model/dependence.h"

namespace vinculum {

/// Reads a scene's `unilateral` constraints, and gives all its contacts their names and columns. The steps
/// are in the order in which they are taken.
class ContactReader {
public:
  /// Appends the typed contacts to the model, as yet without their gaps and slips, which may use any name.
  ContactReader(const Node& root, Model& model);
  ContactReader(const ContactReader&) = delete;

  /// Declares names such as `floor.gap`, `hinge.stop` and `dissipated`, unless the scene has taken them.
  void declareQuantities(const bodies::Linkage& linkage);
  /// The model must have its energies.
  void readTyped(Dependence& dependence);
  void addColumns();
  /// Finds the typed contacts' sizes from the initial positions.
  void measureTyped(Expr startTime);

private:
  struct Typed {
    Member member;
    std::vector<const Node*> slips;
  };

  void addTyped(const Member& member);
  Expr gapOf(const Typed& typed);
  std::vector<Expr> slipsOf(const Typed& typed);
  void declareTyped(std::size_t index);
  void declareBetweenBodies(const Contact& contact, const std::vector<Expr>& slipSpeeds);
  /// Its parts are built on first use.
  void declareContact(const Contact& contact, const std::function<Expr()>& gap, Expr friction,
                      const std::function<Expr()>& slip, bool inMetres);
  void declare(const std::string& name, const std::function<Expr()>& build, const char* unit, Location where);

  const Node& root_;
  Model& model_;
  Scope& scope_;
  std::vector<Typed> typed_;  // the first of the model's contacts
  std::vector<Column> columns_;
};

}  // namespace vinculum
