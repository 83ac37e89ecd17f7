#include "mechanics/bodies/linkage_builder.h"

#include "mechanics/bodies/contacts.h"
#include "mechanics/bodies/force_assembly.h"

namespace vinculum::bodies {
namespace {

/// Gives the bodies their coordinates and the joints their constraints.
Linkage withEquations(Linkage linkage, const Entries& entries, Model& model) {
  decideWhichBodiesTurn(linkage, entries.bodies);
  for (Body& body : linkage.bodies) addCoordinates(body, model);
  findLoops(linkage);
  planStarts(linkage);
  for (const bool gears : {false, true}) {
    for (Joint& joint : linkage.joints) {
      if ((joint.type == Joint::Type::Gear) == gears) addEquations(joint, linkage, model);
    }
  }
  for (Spring& spring : linkage.springs) measureSpring(spring, linkage);
  for (std::size_t i = 0; i < linkage.pairs.size(); ++i)
    addPairContact(linkage.pairs[i], entries.contacts[i], linkage, model);
  for (Joint& joint : linkage.joints) addJointContacts(joint, linkage, model);
  return linkage;
}

}  // namespace

LinkageBuilder::LinkageBuilder(const Document& document, Model& model)
    : model_(model),
      entries_(document, model),
      linkage_(
          std::make_shared<Linkage>(withEquations(readLinkage(document, entries_, model), entries_, model))),
      quantities_(*linkage_, entries_, model) {}

void LinkageBuilder::complete(Expr startTime) {
  Linkage& linkage = *linkage_;
  Scope& scope = *model_.scope;
  if (scope.valueOf(norm(linkage.gravity)) > 0) model_.up = -linkage.gravity;
  if (entries_.bodies.empty()) {
    if (!scope.isZero(norm(linkage.gravity)))
      model_.warnings.emplace_back(
          "'gravity' acts on bodies only; for coordinates, write it into the 'potential'");
    return;
  }
  assembleForces(linkage, entries_, quantities_, model_);
  setInitialState(linkage, startTime, model_);
  quantities_.addColumns();
  drawLinkage(linkage, model_);
  model_.linkage = linkage_;
}

}  // namespace vinculum::bodies
