#include "mechanics/model/derivation_page.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/symbolic/notation.h"
#include "core/text.h"

namespace vinculum {
namespace {

// A line cannot break between \left and \right, so a long one gets parentheses of a fixed size.
std::string withBreakableParentheses(std::string_view latex) {
  if (latex.size() < 200) return std::string(latex);
  std::string breakable;
  while (!latex.empty()) {
    const bool opens = latex.starts_with("\\left("), closes = latex.starts_with("\\right)");
    breakable += opens ? "\\bigl(" : closes ? "\\bigr)" : latex.substr(0, 1);
    latex.remove_prefix(opens ? 6 : closes ? 7 : 1);
  }
  return breakable;
}

// Breaks a long line before a + or - that is outside all groups.
std::string withLineBreaks(std::string_view latex) {
  constexpr int breakAfter = 45;
  std::string broken;
  int depth = 0, length = 0;
  bool inCommand = false;
  for (std::size_t at = 0; at < latex.size(); ++at) {
    const std::string_view rest = latex.substr(at);
    const char letter = rest.front();
    const bool escaped = at > 0 && latex[at - 1] == '\\';
    depth += rest.starts_with("\\left") || (letter == '{' && !escaped) ? 1 : 0;
    depth -= rest.starts_with("\\right") || (letter == '}' && !escaped) ? 1 : 0;
    if (depth == 0 && length > breakAfter && (rest.starts_with(" + ") || rest.starts_with(" - "))) {
      broken += " \\\\\n  &\\qquad";
      length = 0;
    }
    inCommand = letter == '\\' || (inCommand && letter >= 'a' && letter <= 'z');
    if (letter == '\\' || (!inCommand && std::string_view("{}_^ ,").find(letter) == std::string_view::npos))
      ++length;
    broken += letter;
  }
  return broken;
}

}  // namespace

std::string derivationAsText(const std::string& title, const std::vector<DerivationSection>& sections) {
  std::string text = title + '\n';
  for (const DerivationSection& section : sections) {
    text += '\n' + section.title + '\n';
    std::size_t width = 0;
    for (const DerivedEquation& one : section.equations) width = std::max(width, characterCount(one.label));
    width = std::min<std::size_t>(width, 30);
    for (const DerivedEquation& one : section.equations) {
      const std::size_t padding = width - std::min(width, characterCount(one.label));
      text +=
          "  " + (one.label.empty() ? "" : one.label + ":  " + std::string(padding, ' ')) + one.text + '\n';
    }
  }
  return text;
}

std::string derivationAsLatex(const std::string& title, const std::vector<DerivationSection>& sections) {
  std::string latex = fmt::format(
      "\\documentclass{{article}}\n\\usepackage[margin=2cm]{{geometry}}\n\\usepackage{{amsmath}}"
      "\n\\allowdisplaybreaks\n"
      "\\begin{{document}}\n\\section*{{{}}}\n",
      escapeLatex(title));
  for (const DerivationSection& section : sections) {
    latex += fmt::format("\\subsection*{{{}}}\n\\begin{{align*}}\n", escapeLatex(section.title));
    for (const DerivedEquation& one : section.equations) {
      if (!one.label.empty()) latex += fmt::format("  \\text{{{}:}}\\quad", escapeLatex(one.label));
      latex += "  &" + withLineBreaks(withBreakableParentheses(one.latex)) +
               (&one == &section.equations.back() ? "\n" : " \\\\\n");
    }
    latex += "\\end{align*}\n";
  }
  return latex + "\\end{document}\n";
}

}  // namespace vinculum
