#pragma once

#include <string>
#include <string_view>

namespace vinculum {

/// Text as UTF-8 with \n line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252. Unusual spaces become plain.
std::string decodeText(std::string_view bytes);

}  // namespace vinculum
