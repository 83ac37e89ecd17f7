#pragma once

#include <string>
#include <string_view>

namespace vinculum {

/// The same mathematics twice: in the language of scenes, and as LaTeX for math mode.
struct Printed {
  std::string text, latex;

  bool empty() const { return text.empty(); }
};

Printed operator+(Printed a, const Printed& b);
Printed& operator+=(Printed& a, const Printed& b);

/// Too wide for a LaTeX construct within which no line can break: a fraction, a root, \left and \right.
bool isWide(const Printed& part);
Printed inParentheses(const Printed& inner);

/// A name with `order` time derivatives. LaTeX gets Greek letters, subscripts and dots.
Printed printName(std::string_view name, int order = 0);
/// With the fewest digits that read back to it.
Printed printNumber(double value);

/// Any text, for LaTeX's text mode.
std::string escapeLatex(std::string_view text);

}  // namespace vinculum
