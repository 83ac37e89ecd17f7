#pragma once

#include "mechanics/document/document.h"

namespace vinculum {

/// Fills in the root from the text, which is YAML or URDF.
void parseDocument(Document& document);

/// readDocument and parseDocument.
Document loadDocument(const std::string& scene);
Document documentFromText(std::string text, std::string name = "<text>");

}  // namespace vinculum
