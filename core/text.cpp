#include "core/text.h"

#include <algorithm>

namespace vinculum {
namespace {

bool continues(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t editDistance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1), old(b.size() + 1), row(b.size() + 1);
  for (std::size_t j = 0; j <= b.size(); ++j) row[j] = j;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

char32_t nextCharacter(std::string_view text, std::size_t& offset) {
  const auto lead = static_cast<unsigned char>(text[offset++]);
  if (lead < 0x80) return lead;
  if (lead < 0xC2 || lead > 0xF4) return notUtf8;
  const unsigned more = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  if (offset + more > text.size()) return notUtf8;
  char32_t character = lead & (0x3FU >> more);
  for (unsigned i = 0; i < more; ++i) {
    if (!continues(text[offset + i])) return notUtf8;
    character = character << 6U | (static_cast<unsigned char>(text[offset + i]) & 0x3FU);
  }
  const char32_t least = more == 1 ? 0x80 : more == 2 ? 0x800 : 0x10000;
  if (character < least || character > 0x10FFFF || (character >= 0xD800 && character < 0xE000))
    return notUtf8;
  offset += more;
  return character;
}

void appendCharacter(std::string& text, char32_t character) {
  if (character < 0x80) {
    text += static_cast<char>(character);
    return;
  }
  unsigned more = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
  text += static_cast<char>(0xFF80U >> more | character >> (6 * more));
  while (more-- > 0) text += static_cast<char>(0x80U | (character >> (6 * more) & 0x3FU));
}

std::size_t characterCount(std::string_view text) {
  return text.size() - std::count_if(text.begin(), text.end(), continues);
}

bool isBlank(char32_t character) {
  if (character < 0x80)
    return character == ' ' || character == '\t' || character == '\n' || character == '\r';
  return (character >= 0x2000 && character <= 0x200F) || character == 0xA0 || character == 0x202F ||
         character == 0x205F || character == 0x2060 || character == 0x3000 || character == 0xFEFF;
}

std::string lowerCase(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t\r\n") + 1 - first);
}

std::vector<std::string> splitAtCommas(std::string_view list) {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char letter : list) {
    depth += letter == '(' || letter == '[' ? 1 : letter == ')' || letter == ']' ? -1 : 0;
    if (letter == ',' && depth <= 0) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  for (std::string& part : parts) part = std::string(trimmed(part));
  return parts;
}

std::string inQuotes(std::string_view text) {
  constexpr int longest = 80;
  std::string shown = "'";
  std::size_t offset = 0;
  for (int count = 0; count < longest && offset < text.size(); ++count) {
    const char32_t character = nextCharacter(text, offset);
    appendCharacter(shown, character == notUtf8 ? U'\uFFFD' : character < ' ' ? U' ' : character);
  }
  return shown + (offset < text.size() ? "...'" : "'");
}

std::string listed(const std::vector<std::string_view>& words, std::string_view last) {
  constexpr std::size_t longest = 40;
  std::string list;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i == longest) return list + " and " + std::to_string(words.size() - i) + " more";
    if (i > 0) list += i + 1 < words.size() ? ", " : " " + std::string(last) + " ";
    list += words[i];
  }
  return list;
}

std::string suggestion(std::string_view word, const std::vector<std::string_view>& names) {
  if (word.size() > 60) return {};
  const std::string lower = lowerCase(word);
  std::size_t bound = word.size() < 2 ? 1 : 2 + word.size() / 4;
  std::string_view nearest;
  for (const std::string_view name : names) {
    if (std::max(name.size(), word.size()) - std::min(name.size(), word.size()) >= bound) continue;
    const std::size_t distance = editDistance(lower, lowerCase(name));
    if (distance < bound) {
      bound = distance;
      nearest = name;
    }
  }
  return nearest.empty() ? "" : "; did you mean " + inQuotes(nearest) + "?";
}

std::string decimalCommaAdvice(std::string_view whole, std::string_view fraction) {
  constexpr std::string_view digits = "0123456789";
  const std::string before(whole), after(fraction);
  const std::string_view beforeDigits = whole.substr(0, whole.find_last_not_of(digits) + 1);
  const std::size_t decimals = std::min(fraction.find_first_not_of(digits), fraction.size());
  const bool isWhole =
      !beforeDigits.ends_with('.') && !beforeDigits.ends_with('e') && !beforeDigits.ends_with("e-");
  const bool hasPoint = fraction.substr(decimals).starts_with('.');
  const bool mayBeThousands = isWhole && decimals == 3 && (hasPoint || fraction.size() == 3) &&
                              before.find_first_of("123456789") != std::string::npos;
  if (mayBeThousands && hasPoint) return "thousands take no comma; write " + inQuotes(before + after);
  if (!isWhole || hasPoint) return std::string(notAListAdvice);
  return "decimals take a point, not a comma; write " + inQuotes(before + "." + after) +
         (mayBeThousands ? ", or for thousands " + inQuotes(before + after) : "");
}

}  // namespace vinculum
