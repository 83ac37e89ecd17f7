#include "mechanics/analysis/derivation_page.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/printing/notation.h"
#include "core/text.h"

namespace vinculum {
namespace {

// TeX breaks the lines of a formula in a paragraph by itself: at a + or -, or failing that between factors.
constexpr std::string_view preamble = R"(\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage[fleqn]{amsmath}
\setlength{\mathindent}{1em}
\allowdisplaybreaks
\newenvironment{longequations}
  {\begin{list}{}{\leftmargin=4em \itemindent=-3em}\raggedright \lineskip=5pt \lineskiplimit=4pt
   \binoppenalty=0 \relpenalty=100 \renewcommand{\,}{\penalty500\mskip\thinmuskip}}
  {\end{list}}
)";

// A character that pdfLaTeX has no glyph for would stop it, so it is shown by its code instead.
std::string standInsFor(std::string_view body) {
  std::set<char32_t> seen;
  std::string lines;
  for (std::size_t at = 0; at < body.size();) {
    const std::size_t from = at;
    const char32_t character = nextCharacter(body, at);
    if (character < 0xA0 || character == notUtf8 || !seen.insert(character).second) continue;
    lines += fmt::format(
        "  \\ifcsname "
        "u8:\\detokenize{{{0}}}\\endcsname\\else\\DeclareUnicodeCharacter{{{1:04X}}}{{[U+{1:04X}]}}\\fi\n",
        body.substr(from, at - from), static_cast<unsigned>(character));
  }
  return lines.empty() ? "" : "\\ifdefined\\DeclareUnicodeCharacter\n" + lines + "\\fi\n";
}

// TeX reads only so much in one line of its input.
std::string wrapped(std::string latex) {
  constexpr std::size_t width = 100;
  for (std::size_t at = width; (at = latex.find(' ', at)) != std::string::npos; at += width) latex[at] = '\n';
  return latex;
}

// Whether a section fits across the page in two aligned columns, and into TeX's memory.
bool fitsAligned(const DerivationSection& section) {
  std::size_t label = 0, text = 0;
  for (const DerivedEquation& one : section.equations) {
    label = std::max(label, characterCount(one.label));
    text = std::max(text, characterCount(one.text));
  }
  return label + text <= 65 && section.equations.size() <= 1000;
}

std::string sectionAsLatex(const DerivationSection& section) {
  const bool aligned = fitsAligned(section);
  const std::string_view environment = aligned ? "align*" : "longequations";
  std::string latex =
      fmt::format("\\subsection*{{{}}}\n\\begin{{{}}}\n", escapeLatex(section.title), environment);
  for (const DerivedEquation& one : section.equations) {
    const std::string label = one.label.empty() ? "" : "\\text{" + escapeLatex(one.label) + ":}\\quad ";
    if (aligned) {
      latex += "  " + label + "&" + one.latex + (&one == &section.equations.back() ? "\n" : " \\\\\n");
    } else {
      latex += "  \\item " + label + "$\\displaystyle " + wrapped(one.latex) + "$\n";
    }
  }
  return latex + fmt::format("\\end{{{}}}\n", environment);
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
  std::string body = "\\section*{" + escapeLatex(title) + "}\n";
  for (const DerivationSection& section : sections) body += sectionAsLatex(section);
  return std::string(preamble) + standInsFor(body) + "\\begin{document}\n" + body + "\\end{document}\n";
}

}  // namespace vinculum
