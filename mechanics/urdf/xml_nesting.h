#pragma once

#include <string_view>

namespace vinculum {

/// Refuses elements nested so deep that a recursive XML parser would run out of stack.
void limitXmlNesting(std::string_view text);

}  // namespace vinculum
