#pragma once

#include <string>
#include <vector>

#include "core/printing/printer.h"
#include "mechanics/model/model.h"

namespace vinculum {

struct DerivedEquation {
  std::string label;  // the coordinate or constraint that it belongs to, if any
  std::string text;   // in the language of scenes
  std::string latex;  // for math mode
};

struct DerivationSection {
  std::string title;
  std::vector<DerivedEquation> equations;
};

DerivedEquation derivedEquation(std::string label, const Printed& left, const Printed& right);
DerivationSection sectionOfDefinitions(std::string title, const std::vector<Listing::Definition>& all);

/// The equations of motion and all that they use, in reading order. It adds to the model's graph.
std::vector<DerivationSection> derive(const Model& model);

}  // namespace vinculum
