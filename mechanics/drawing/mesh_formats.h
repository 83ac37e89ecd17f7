#pragma once

#include <algorithm>
#include <bit>
#include <string_view>

#include "mechanics/drawing/mesh.h"

namespace vinculum {

/// These leave Mesh::finish to the caller. Text may be in any encoding that a scene may.
Mesh readStl(std::string_view bytes);
Mesh readObj(std::string_view bytes);
Mesh readPly(std::string_view bytes);

[[noreturn]] void refuseMesh(const std::string& cause);

/// Each `take` removes what it returns from the front of the text.
std::string_view takeLine(std::string_view& text);
/// Empty at the end.
std::string_view takeWord(std::string_view& text);
/// Blanks part the numbers, so a comma is a decimal one, as programs write it in some locales.
double takeNumber(std::string_view& text);
Point takePoint(std::string_view& text);

template <class Number>
double takeBinary(std::string_view& bytes, std::endian order) {
  std::array<char, sizeof(Number)> own{};
  if (bytes.size() < own.size()) refuseMesh("it is cut short");
  bytes.remove_prefix(bytes.copy(own.data(), own.size()));
  if (order != std::endian::native) std::reverse(own.begin(), own.end());
  return std::bit_cast<Number>(own);
}

/// -1 for what can be no index or count.
int toIndex(double value);

}  // namespace vinculum
