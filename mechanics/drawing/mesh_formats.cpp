#include "mechanics/drawing/mesh_formats.h"

#include <charconv>

#include "core/error.h"
#include "core/text.h"

namespace vinculum {

void refuseMesh(const std::string& cause) {
  throw Error(Failure::Input, cause);
}

std::string_view takeLine(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::string_view takeWord(std::string_view& text) {
  const auto isSpace = [](char byte) { return static_cast<unsigned char>(byte) <= ' '; };
  const auto* const first = std::find_if_not(text.begin(), text.end(), isSpace);
  const std::string_view word(first, std::find_if(first, text.end(), isSpace));
  text = {word.end(), text.end()};
  return word;
}

double takeNumber(std::string_view& text) {
  const std::string_view word = takeWord(text);
  if (word.empty()) refuseMesh("it is cut short, or a number is missing");
  std::string digits(word.substr(word.starts_with('+') ? 1 : 0));
  std::replace(digits.begin(), digits.end(), ',', '.');
  double value = 0;
  const auto [end, fault] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (fault != std::errc() || end != digits.data() + digits.size())
    refuseMesh(inQuotes(word) + " stands where a number should");
  return value;
}

Point takePoint(std::string_view& text) {
  return {takeNumber(text), takeNumber(text), takeNumber(text)};
}

int toIndex(double value) {
  return value >= 0 && value <= std::numeric_limits<int>::max() ? static_cast<int>(value) : -1;
}

}  // namespace vinculum
