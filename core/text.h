#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace vinculum {

constexpr char32_t notUtf8 = 0xFFFFFFFF;

/// Decodes the character at `offset` and steps over it. A malformed byte gives notUtf8.
char32_t nextCharacter(std::string_view text, std::size_t& offset);
void appendCharacter(std::string& text, char32_t character);
std::size_t characterCount(std::string_view text);
/// Blanks of any kind, the no-break and zero-width ones too.
bool isBlank(char32_t character);

std::string lowerCase(std::string_view text);
std::string_view trimmed(std::string_view text);
/// The trimmed parts between the commas that are outside brackets.
std::vector<std::string> splitAtCommas(std::string_view list);
/// The user's text for a message: in quotes, on one line, and cut short if long.
std::string inQuotes(std::string_view text);
/// "a, b and c", cut short if long.
std::string listed(const std::vector<std::string_view>& words, std::string_view last = "and");

/// "; did you mean 'gravity'?" when one of the names is close to the word, else nothing.
std::string suggestion(std::string_view word, const std::vector<std::string_view>& names);
/// The mend for a number that was typed as `whole,fraction`.
std::string decimalCommaAdvice(std::string_view whole, std::string_view fraction);
inline constexpr std::string_view notAListAdvice =
    "one number is wanted here, not a list; a number has no comma in it";

}  // namespace vinculum
