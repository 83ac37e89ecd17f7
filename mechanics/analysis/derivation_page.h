#pragma once

#include <string>
#include <vector>

#include "mechanics/analysis/derivation.h"

namespace vinculum {

std::string derivationAsText(const std::string& title, const std::vector<DerivationSection>& sections);
/// A whole document, which needs only amsmath and geometry.
std::string derivationAsLatex(const std::string& title, const std::vector<DerivationSection>& sections);

}  // namespace vinculum
