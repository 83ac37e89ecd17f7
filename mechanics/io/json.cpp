#include "mechanics/io/json.h"

#include <fmt/format.h>

#include <cmath>

#include "core/text.h"

namespace vinculum {

Json::Json(double number) : text_(std::isfinite(number) ? fmt::format("{}", number + 0.0) : "null") {}

Json::Json(std::string_view text) : text_("\"") {
  for (std::size_t at = 0; at < text.size();) {
    const char32_t character = nextCharacter(text, at);
    if (character < ' ' || character == notUtf8) {
      text_ += fmt::format("\\u{:04x}", character == notUtf8 ? 0xFFFDU : static_cast<unsigned>(character));
      continue;
    }
    if (character == '"' || character == '\\') text_ += '\\';
    appendCharacter(text_, character);
  }
  text_ += '"';
}

Json Json::object() {
  Json made;
  made.text_ = "{}";
  return made;
}

Json Json::list() {
  Json made;
  made.text_ = "[]";
  return made;
}

Json& Json::set(std::string_view key, Json value) {
  value.key_ = Json(key).text_ + ": ";
  append(std::move(value));
  return *this;
}

void Json::append(Json item) {
  children_.push_back(std::move(item));
}

std::string Json::text() const {
  std::string out;
  write(out, 0);
  return out + '\n';
}

void Json::write(std::string& out, std::size_t depth) const {
  out += key_;
  if (children_.empty()) {
    out += text_;
    return;
  }
  for (const Json& child : children_) {
    out += &child == &children_.front() ? text_.front() : ',';
    out.append("\n").append(2 * depth + 2, ' ');
    child.write(out, depth + 1);
  }
  out.append("\n").append(2 * depth, ' ') += text_.back();
}

}  // namespace vinculum
