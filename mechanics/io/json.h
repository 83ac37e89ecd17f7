#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace vinculum {

/// A JSON value, to be written only. Members keep their order, and adding one costs the same however many
/// there are: a long chain's last row has tens of thousands.
class Json {
public:
  Json() = default;
  /// One that is not finite is null.
  Json(double number);
  Json(long number) : text_(std::to_string(number)) {}
  Json(int number) : text_(std::to_string(number)) {}
  Json(std::size_t number) : text_(std::to_string(number)) {}
  Json(bool truth) : text_(truth ? "true" : "false") {}
  Json(std::string_view text);
  Json(const std::string& text) : Json(std::string_view(text)) {}
  Json(const char* text) : Json(std::string_view(text)) {}

  static Json object();
  static Json list();

  /// Adds a member to an object, and returns the object.
  Json& set(std::string_view key, Json value);
  void append(Json item);

  /// Indented, with a final line end.
  std::string text() const;

private:
  void write(std::string& out, std::size_t depth) const;

  std::string key_;            // quoted, with its colon
  std::string text_ = "null";  // or the brackets
  std::vector<Json> children_;
};

}  // namespace vinculum
