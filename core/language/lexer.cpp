#include "core/language/lexer.h"

#include <charconv>
#include <optional>

#include "core/text.h"

namespace vinculum {
namespace {

using Kind = Token::Kind;

struct Sign {
  std::string_view text;
  Kind kind;
  double value = 0;
};

// Longer spellings come before their prefixes.
constexpr Sign signs[] = {
    {"+", Kind::Plus},       {"-", Kind::Minus},         {"(", Kind::Open},         {")", Kind::Close},
    {"**", Kind::Power},     {"*", Kind::Times},         {"/", Kind::Divide},       {"^", Kind::Power},
    {"[", Kind::OpenIndex},  {"]", Kind::CloseIndex},    {",", Kind::Comma},        {"'", Kind::Primes, 1},
    {"<=", Kind::LessEqual}, {">=", Kind::GreaterEqual}, {"<", Kind::Less},         {">", Kind::Greater},
    {"==", Kind::Same},      {"!=", Kind::Different},    {"=", Kind::Equals},       {"...", Kind::Dots},
    {"..", Kind::Dots},      {"…", Kind::Dots},          {"−", Kind::Minus},        {"–", Kind::Minus},
    {"—", Kind::Minus},      {"‐", Kind::Minus},         {"‑", Kind::Minus},        {"‒", Kind::Minus},
    {"·", Kind::Times},      {"×", Kind::Times},         {"⋅", Kind::Times},        {"∙", Kind::Times},
    {"∗", Kind::Times},      {"÷", Kind::Divide},        {"∕", Kind::Divide},       {"⁄", Kind::Divide},
    {"′", Kind::Primes, 1},  {"’", Kind::Primes, 1},     {"‘", Kind::Primes, 1},    {"´", Kind::Primes, 1},
    {"ʹ", Kind::Primes, 1},  {"ʼ", Kind::Primes, 1},     {"″", Kind::Primes, 2},    {"”", Kind::Primes, 2},
    {"≤", Kind::LessEqual},  {"≥", Kind::GreaterEqual},  {"≠", Kind::Different},    {"°", Kind::Degree},
    {"ˆ", Kind::Power},      {"½", Kind::Number, 0.5},   {"¼", Kind::Number, 0.25},
};

bool isDigit(std::string_view text, std::size_t at) {
  return at < text.size() && text[at] >= '0' && text[at] <= '9';
}

// Beyond ASCII, anything that is not in a block of punctuation or mathematical signs.
bool isLetter(char32_t c) {
  if (c < 0x80) return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  if (c < 0xC0) return c == U'µ';
  if (c == U'×' || c == U'÷' || (c >= 0x2B9 && c < 0x2E0) || c == notUtf8 || isBlank(c)) return false;
  if (c >= 0x2000 && c < 0x2C00) return (c >= 0x2080 && c < 0x20A0) || (c >= 0x20D0 && c < 0x2150);
  return !(c >= 0x3000 && c < 0x3040) && !(c >= 0xFF00 && c <= 0xFFFF);
}

bool startsName(std::string_view text, std::size_t at) {
  return at < text.size() && isLetter(nextCharacter(text, at));
}

std::size_t endOfName(std::string_view text, std::size_t at) {
  while (startsName(text, at) || isDigit(text, at) ||
         (text.substr(at).starts_with('.') && startsName(text, at + 1))) {
    nextCharacter(text, at);
  }
  return at;
}

const Sign* signAt(std::string_view text, std::size_t at) {
  for (const Sign& sign : signs) {
    if (text.substr(at).starts_with(sign.text)) return &sign;
  }
  return nullptr;
}

std::string adviceFor(char32_t character) {
  switch (character) {
    case U'√': return "; write sqrt(...)";
    case U'∞': return "; numbers must be finite";
    case U'\u00AD': return "; it is a soft hyphen, which may not show: type a plain minus, or delete it";
    case '|': return "; write abs(...)";
    case '{':
    case '}': return "; group with ( and )";
    case '"': return "; a second derivative is two single primes, x''";
    case '\\': return "; LaTeX is not read here: write the bare name or letter";
    case '#': return "; a comment needs a space before its #";
    case ':': return "; a key needs a space after its colon, and a range is written 1..N";
    default: return {};
  }
}

[[noreturn]] void refuseCharacter(std::string_view text, std::size_t offset) {
  std::size_t end = offset;
  const std::string advice = adviceFor(nextCharacter(text, end));
  throw ExpressionError(
      inQuotes(text.substr(offset, end - offset)) + " has no meaning in an expression" + advice, offset);
}

Token numberAt(std::string_view text, std::size_t start) {
  std::size_t at = start;
  while (isDigit(text, at)) ++at;
  if (text.substr(at).starts_with('.') && !text.substr(at).starts_with("..")) ++at;
  while (isDigit(text, at)) ++at;
  std::string plain(text.substr(start, at - start));
  if (at < text.size() && (text[at] == 'e' || text[at] == 'E')) {
    if (text.substr(at + 1).starts_with("\u00AD")) refuseCharacter(text, at + 1);
    const Sign* sign = signAt(text, at + 1);
    const bool hasSign = sign != nullptr && (sign->kind == Kind::Plus || sign->kind == Kind::Minus);
    if (const std::size_t digits = at + 1 + (hasSign ? sign->text.size() : 0); isDigit(text, digits)) {
      plain += hasSign && sign->kind == Kind::Minus ? "e-" : "e";
      for (at = digits; isDigit(text, at); ++at) plain += text[at];
    }
  }
  Token token{Kind::Number, start, text.substr(start, at - start)};
  if (std::from_chars(plain.data(), plain.data() + plain.size(), token.value).ec != std::errc()) {
    throw ExpressionError(inQuotes(token.text) + " is outside the range of numbers, 1e-308 to 1e308", start);
  }
  return token;
}

std::optional<Token> superscriptAt(std::string_view text, std::size_t start) {
  constexpr std::u32string_view digits = U"⁰¹²³⁴⁵⁶⁷⁸⁹";
  constexpr std::string_view minus = "⁻";
  const bool negative = text.substr(start).starts_with(minus);
  const std::size_t first = start + (negative ? minus.size() : 0);
  std::size_t end = first;
  double value = 0;
  for (std::size_t at = first; at < text.size() && value < 1e9; end = at) {
    const std::size_t digit = digits.find(nextCharacter(text, at));
    if (digit == std::u32string_view::npos) break;
    value = 10 * value + static_cast<double>(digit);
  }
  if (end == first) return {};
  return Token{Kind::Superscript, start, text.substr(start, end - start), negative ? -value : value};
}

}  // namespace

Token tokenAt(std::string_view text, std::size_t offset) {
  std::size_t next = offset;
  char32_t character = 0;
  for (;; offset = next) {
    if (offset >= text.size()) return {Kind::End, text.size()};
    character = nextCharacter(text, next);
    if (!isBlank(character)) break;
  }
  if (isDigit(text, offset) || (character == '.' && isDigit(text, next))) return numberAt(text, offset);
  if (isLetter(character) || (character == '.' && startsName(text, next))) {
    return {character == '.' ? Kind::Field : Kind::Name, offset,
            text.substr(offset, endOfName(text, offset) - offset)};
  }
  if (const Sign* sign = signAt(text, offset)) return {sign->kind, offset, sign->text, sign->value};
  if (const auto superscript = superscriptAt(text, offset)) return *superscript;
  refuseCharacter(text, offset);
}

}  // namespace vinculum
