#include "mechanics/urdf/xml_nesting.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.h"
#include "core/text.h"

namespace vinculum {
namespace {

constexpr int deepestXml = 50;

// The '>' that is outside the attributes' quotes.
std::size_t endOfTag(std::string_view text, std::size_t at) {
  while ((at = text.find_first_of("\"'>", at + 1)) != std::string_view::npos && text[at] != '>') {
    if ((at = text.find(text[at], at + 1)) == std::string_view::npos) break;
  }
  return at;
}

}  // namespace

void limitXmlNesting(std::string_view text) {
  int depth = 0;
  for (std::size_t at = 0; (at = text.find('<', at)) != std::string_view::npos;) {
    const std::string_view tag = text.substr(at);
    if (tag.starts_with("<!") || tag.starts_with("<?") || tag.starts_with("</")) {
      if (tag.starts_with("</") && depth > 0) --depth;
      at = text.find(tag.starts_with("<!--") ? "-->" : tag.starts_with("<![CDATA[") ? "]]>" : ">", at + 2);
      continue;
    }
    const std::size_t end = endOfTag(text, at);
    if (end != std::string_view::npos && text[end - 1] != '/' && ++depth > deepestXml) {
      const std::string_view before = text.substr(0, at);
      throw Error(Failure::Input,
                  fmt::format("XML elements are nested deeper than the limit of {}", deepestXml),
                  {1 + static_cast<int>(std::count(before.begin(), before.end(), '\n')),
                   1 + static_cast<int>(characterCount(before.substr(before.rfind('\n') + 1)))});
    }
    at = end;
  }
}

}  // namespace vinculum
