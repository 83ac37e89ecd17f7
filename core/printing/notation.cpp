#include "core/printing/notation.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "core/text.h"

namespace vinculum {
namespace {

struct GreekLetter {
  std::string_view letter, name;
};

constexpr GreekLetter greek[] = {
    {"α", "alpha"},  {"β", "beta"},  {"γ", "gamma"}, {"δ", "delta"},    {"ϵ", "epsilon"}, {"ε", "varepsilon"},
    {"ζ", "zeta"},   {"η", "eta"},   {"θ", "theta"}, {"ϑ", "vartheta"}, {"ι", "iota"},    {"κ", "kappa"},
    {"λ", "lambda"}, {"μ", "mu"},    {"µ", "mu"},    {"ν", "nu"},       {"ξ", "xi"},      {"π", "pi"},
    {"ρ", "rho"},    {"σ", "sigma"}, {"τ", "tau"},   {"υ", "upsilon"},  {"ϕ", "phi"},     {"φ", "varphi"},
    {"χ", "chi"},    {"ψ", "psi"},   {"ω", "omega"}, {"Γ", "Gamma"},    {"Δ", "Delta"},   {"Θ", "Theta"},
    {"Λ", "Lambda"}, {"Ξ", "Xi"},    {"Π", "Pi"},    {"Σ", "Sigma"},    {"Φ", "Phi"},     {"Ψ", "Psi"},
    {"Ω", "Omega"},  {"ℓ", "ell"}};

const GreekLetter* findGreek(std::string_view word) {
  for (const GreekLetter& one : greek) {
    if (one.letter == word || one.name == word) return &one;
  }
  return nullptr;
}

bool isPlain(std::string_view word) {
  return std::all_of(word.begin(), word.end(), [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == ',';
  });
}

std::string latexWord(std::string_view word, std::string_view font) {
  if (const GreekLetter* letter = findGreek(word)) return "\\" + std::string(letter->name);
  if (!isPlain(word)) return "\\text{" + escapeLatex(word) + "}";
  const bool bare = word.size() == 1 || word.find_first_not_of("0123456789,") == std::string_view::npos;
  return bare ? std::string(word) : fmt::format("\\{}{{{}}}", font, word);
}

// `m_rod`, `x[2]`, `q1` and `mom(x)` each have a stem and a subscript.
std::pair<std::string, std::string> stemAndSubscript(std::string_view name) {
  if (name.ends_with(')') && (name.starts_with("mom(") || name.starts_with("lambda("))) {
    const std::string_view inner = name.substr(name.find('(') + 1, name.size() - name.find('(') - 2);
    if (name.starts_with("mom(")) return {"p", printName(inner).latex};
    return {"\\lambda", latexWord(inner, "mathrm")};
  }
  std::size_t split = name.find_first_of("_[");
  if (split == std::string_view::npos) split = name.find_last_not_of("0123456789") + 1;
  std::string_view rest = name.substr(split);
  if (rest.starts_with('[') && rest.find(']') + 1 == rest.size()) {
    rest = rest.substr(1, rest.size() - 2);
  } else if (rest.starts_with('_')) {
    rest.remove_prefix(1);
  }
  if (split == 0 || rest.empty() || name.find('.') != std::string_view::npos)
    return {latexWord(name, "mathit"), ""};
  return {latexWord(name.substr(0, split), "mathit"), latexWord(rest, "mathrm")};
}

}  // namespace

Printed operator+(Printed a, const Printed& b) {
  a += b;
  return a;
}

Printed& operator+=(Printed& a, const Printed& b) {
  a.text += b.text;
  a.latex += b.latex;
  return a;
}

bool isWide(const Printed& part) {
  return part.text.size() > 55;
}

Printed inParentheses(const Printed& inner) {
  const bool wide = isWide(inner);
  return Printed{"(", wide ? "\\bigl(" : "\\left("} + inner + Printed{")", wide ? "\\bigr)" : "\\right)"};
}

Printed printName(std::string_view name, int order) {
  auto [latex, subscript] = stemAndSubscript(name);
  if (order == 1 || order == 2) latex = (order == 1 ? "\\dot{" : "\\ddot{") + latex + "}";
  if (!subscript.empty()) latex += "_{" + subscript + "}";
  if (order > 2) latex = fmt::format("{{{}^{{({})}}}}", latex, order);
  return {std::string(name) + std::string(order, '\''), latex};
}

Printed printNumber(double value) {
  if (value == std::numbers::pi) return {"pi", "\\pi"};
  const std::string text = fmt::format("{}", value);
  const std::size_t e = text.find('e');
  if (e == std::string::npos) return {text, text};
  const std::string digits = text.substr(0, e);
  return {text, fmt::format("{}10^{{{}}}", digits == "1" ? "" : digits + " \\cdot ",
                            std::stoi(text.substr(e + 1)))};
}

std::string escapeLatex(std::string_view text) {
  std::string escaped;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t from = at;
    const char32_t character = nextCharacter(text, at);
    const std::string_view letter = text.substr(from, at - from);
    if (const GreekLetter* one = findGreek(letter)) {
      escaped += fmt::format("\\ensuremath{{\\{}}}", one->name);
    } else if (character >= U'₀' && character <= U'₉') {
      escaped += fmt::format("\\textsubscript{{{}}}", static_cast<int>(character - U'₀'));
    } else if (character < ' ' || character == 0x7F || character == notUtf8) {
      escaped += ' ';
    } else if (std::string_view("#$%&_{}").find(letter) != std::string_view::npos) {
      escaped += fmt::format("\\{}", letter);
    } else if (const std::size_t index = std::string_view("\\^~<>|").find(letter);
               index != std::string_view::npos) {
      constexpr std::string_view names[] = {"backslash", "asciicircum", "asciitilde",
                                            "less",      "greater",     "bar"};
      escaped += fmt::format("\\text{}{{}}", names[index]);
    } else {
      escaped += letter;
    }
  }
  return escaped;
}

}  // namespace vinculum
