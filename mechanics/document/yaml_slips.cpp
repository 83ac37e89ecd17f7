#include "mechanics/document/yaml_slips.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.h"

namespace vinculum {
namespace {

bool isDigit(char letter) {
  return letter >= '0' && letter <= '9';
}

long openParentheses(std::string_view text) {
  return std::count(text.begin(), text.end(), '(') - std::count(text.begin(), text.end(), ')');
}

void refuseSplitCalls(const Node& flow) {
  for (auto child = flow.children.begin(); child != flow.children.end(); ++child) {
    std::string joined = child->text;
    long open = openParentheses(joined);
    for (auto next = child + 1; open > 0 && next != flow.children.end() && next - child < 20; ++next) {
      const std::string& piece = flow.isMap() ? next->key : next->text;
      joined += ", " + piece;
      open += openParentheses(piece);
      if (open == 0)
        child->refuse(
            fmt::format("YAML splits this at its comma; put it in quotes: \"{}\"", joined.substr(0, 200)));
    }
  }
}

void refuseStrayKeys(const Node& map) {
  const Node* before = nullptr;
  for (const Node& child : map.children) {
    if (child.kind == Node::Kind::Empty) {
      if (before != nullptr && !before->text.empty() && isDigit(before->text.back()) &&
          isDigit(child.key[0])) {
        before->refuse(decimalCommaAdvice(before->text, child.key));
      }
      if (const std::size_t colon = child.key.find(':'); colon != std::string::npos) {
        child.refuse("a key needs a space after its colon; write " +
                     inQuotes(std::string(child.key).insert(colon + 1, " ")));
      }
    }
    before = &child;
  }
}

// As 9, −9 and l*0 do. A product with 0 is never meant, where one with any other number may be.
bool mayLackItsDecimals(std::string_view text) {
  const std::size_t digits = text.find_last_not_of("0123456789") + 1;
  if (digits == text.size()) return false;
  const std::string_view before = trimmed(text.substr(0, digits));
  for (const std::string_view sign : {"", "+", "-", "−", "–"}) {
    if (before == sign) return true;
  }
  return text.substr(digits) == "0" &&
         std::string_view("+-*/^").find(before.back()) != std::string_view::npos;
}

// [0, -9,81] is a good vector of three numbers. Only its spacing shows that two were meant.
void refuseDecimalCommas(const Node& list) {
  const std::vector<Node>& items = list.children;
  const auto touchesNext = [&](std::size_t i) {
    return i + 1 < items.size() && items[i + 1].location.line == items[i].location.line &&
           items[i + 1].location.column == items[i].locate(items[i].text.size()).column + 1;
  };
  for (std::size_t i = 0; items.size() > 2 && i + 1 < items.size(); ++i) {
    const std::string &whole = items[i].text, &fraction = items[i + 1].text;
    if (!touchesNext(i) || touchesNext(i + 1) || (i > 0 && touchesNext(i - 1))) continue;
    if (!mayLackItsDecimals(whole) || !isDigit(fraction[0]) || fraction == "0" ||
        fraction.find('.') != std::string::npos) {
      continue;
    }
    items[i].refuse(decimalCommaAdvice(whole, fraction) + ", or for two numbers " +
                    inQuotes(whole + ", " + fraction));
  }
}

constexpr std::size_t nowhere = std::string_view::npos;

std::size_t closingQuote(std::string_view text, std::size_t opening) {
  const char quote = text[opening];
  for (std::size_t at = opening + 1; at < text.size(); ++at) {
    if (quote == '"' ? text[at] == '\\' : text.substr(at).starts_with("''")) {
      ++at;
    } else if (text[at] == quote) {
      return at;
    }
  }
  return nowhere;
}

// Prose that is wrapped without an indent may hold a colon too, but then mostly after a capital or several
// words.
bool startsWithKey(std::string_view line) {
  const std::size_t end = line.find_first_not_of("abcdefghijklmnopqrstuvwxyz_");
  return end > 0 && end != nowhere &&
         (line.substr(end).starts_with(": ") || line.substr(end).starts_with(":\n"));
}

}  // namespace

std::size_t unclosedQuote(std::string_view text, std::size_t start, int keyColumn) {
  while (start < text.size() && (text[start] == '&' || text[start] == '!'))  // an anchor or a tag
    start = text.find_first_not_of(" \t\n", text.find_first_of(" \t\n", start));
  if (start >= text.size() || (text[start] != '"' && text[start] != '\'')) return nowhere;
  const std::size_t end = closingQuote(text, start);
  if (end == nowhere) return start;
  const std::string_view quoted = text.substr(start, end - start);
  for (std::size_t at = quoted.find('\n'); at != nowhere; at = quoted.find('\n', at + 1)) {
    const std::size_t first = quoted.find_first_not_of(' ', at + 1);
    if (first != nowhere && static_cast<long>(first - at) <= keyColumn && startsWithKey(quoted.substr(first)))
      return start;
  }
  return nowhere;
}

std::size_t quoteLeftOpenBefore(std::string_view text, std::size_t fault) {
  const std::size_t faultyLine = text.substr(0, fault).rfind('\n') + 1;
  char before = '\n';
  for (std::size_t at = 0; at < std::min(fault, text.size()); ++at) {
    const char letter = text[at];
    if (letter == '#' && (at == 0 || text[at - 1] == ' ' || text[at - 1] == '\n')) {
      at = std::min(text.find('\n', at), text.size());
    } else if (letter == '&' && before == ':') {
      at = std::min(text.find_first_of(" \n", at), text.size()) - 1;
      continue;  // an anchor stands between the colon and the value
    } else if ((letter == '"' || letter == '\'') && std::string_view(":,[{-").find(before) != nowhere) {
      const std::size_t end = closingQuote(text, at);
      if (end == nowhere || (end >= faultyLine && at < faultyLine)) return at;
      at = end;
    }
    if (letter != ' ') before = letter;
  }
  return nowhere;
}

std::string unclosedQuoteAdvice(char quote) {
  return fmt::format(
      "this quote is not closed, and would take in the lines after it; add a {} where the text ends", quote);
}

Indentation indentationOf(std::string_view text) {
  Indentation found;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t first = text.find_first_not_of(" \t", start);
    if (first == std::string_view::npos) break;
    if (text[first] != '\n' && text[first] != '#') {
      const std::size_t tab = text.substr(start, first - start).find('\t');
      if (tab != std::string_view::npos) found.firstTab = std::min(found.firstTab, start + tab);
      found.mixed = found.mixed || text[start] == ' ';
    }
    start = std::min(text.find('\n', first), text.size()) + 1;
  }
  return found;
}

std::string withoutTabs(std::string_view text, int width) {
  std::string spaced;
  std::size_t lineStart = 0;
  bool indenting = true;
  for (const char letter : text) {
    if (letter == '\t' && indenting) {
      spaced.append(width - (spaced.size() - lineStart) % width, ' ');
      continue;
    }
    spaced += letter;
    if (letter == '\n') lineStart = spaced.size();
    indenting = letter == '\n' || (indenting && letter == ' ');
  }
  return spaced;
}

void commentOutFence(std::string& text) {
  const std::string_view body = trimmed(text);
  if (!body.starts_with("```") || !body.ends_with("\n```")) return;
  text[text.find('`')] = '#';
  text[text.rfind("```")] = '#';
}

std::string withPlainQuotes(std::string_view text) {
  std::string plain;
  bool inSingles = false;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t from = at;
    const char32_t character = nextCharacter(text, at);
    // Anywhere but at the end of a value, ’ is a prime.
    const bool closes = inSingles && character == U'’' &&
                        text.substr(at, 1).find_first_not_of(",]}:\n") == std::string_view::npos;
    const bool isQuote =
        closes || character == U'‘' || character == U'“' || character == U'”' || character == U'„';
    inSingles = character == U'‘' || (inSingles && !closes && character != '\n');
    plain += isQuote ? "\"" : text.substr(from, at - from);
  }
  return plain;
}

void removeTypographicQuotes(Node& scalar) {
  constexpr std::pair<std::string_view, std::string_view> pairs[] = {{"“", "”"}, {"‘", "’"}, {"„", "“"}};
  for (const auto& [open, close] : pairs) {
    if (!scalar.text.starts_with(open) || !scalar.text.ends_with(close) || scalar.text.rfind(open) != 0)
      continue;
    scalar.text = scalar.text.substr(open.size(), scalar.text.size() - open.size() - close.size());
    scalar.pieces = {{0, {scalar.location.line, scalar.location.column + 1}}};
    return;
  }
}

void refuseSplitValues(const Node& flow) {
  refuseSplitCalls(flow);
  if (flow.isMap()) {
    refuseStrayKeys(flow);
  } else {
    refuseDecimalCommas(flow);
  }
}

std::string_view valueAround(std::string_view text, std::size_t bracket) {
  const std::size_t first = text.find_last_of(":,[{\n", bracket - 1) + 1;
  std::size_t last = first;
  for (int depth = 0; last < text.size() && text[last] != '\n' && last < first + 200; ++last) {
    const char letter = text[last];
    if (depth <= 0 && std::string_view(",]}:").find(letter) != std::string_view::npos) break;
    depth += letter == '[' || letter == '(' ? 1 : letter == ']' || letter == ')' ? -1 : 0;
  }
  return trimmed(text.substr(first, last - first));
}

}  // namespace vinculum
