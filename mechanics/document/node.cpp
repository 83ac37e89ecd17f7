#include "mechanics/document/node.h"

#include <algorithm>

#include "core/text.h"

namespace vinculum {
namespace {

char32_t folded(char32_t character) {
  if (character == '-' || character == ' ' || character == U'–' || character == U'−') return '_';
  return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
}

std::size_t indexOf(std::string_view typed, const std::vector<std::string_view>& words) {
  auto found = std::find(words.begin(), words.end(), typed);
  if (found == words.end()) {
    found = std::find_if(words.begin(), words.end(), [&](auto word) { return isSameWord(typed, word); });
  }
  return found - words.begin();
}

std::string subject(const Node& node) {
  return node.key.empty() ? "this" : inQuotes(node.key);
}

// yaml-cpp takes a last line that has no ': ' for a key without a value.
void refuseLineWithoutKey(const Node& line) {
  if (const std::size_t colon = line.key.find(':'); colon != std::string::npos)
    line.refuse("a key needs a space after its colon; write " +
                inQuotes(std::string(line.key).insert(colon + 1, " ")));
  if (line.key.find_first_of("+-*/(") == 0)
    line.refuse("a line that goes on with an expression must be indented further than its key");
}

}  // namespace

bool isSameWord(std::string_view a, std::string_view b) {
  std::size_t i = 0, j = 0;
  while (i < a.size() && j < b.size()) {
    if (folded(nextCharacter(a, i)) != folded(nextCharacter(b, j))) return false;
  }
  return i == a.size() && j == b.size();
}

Location Node::locate(std::size_t offset) const {
  if (location.line == 0) return {};
  std::pair<std::size_t, Location> piece{0, location};
  for (const auto& later : pieces) {
    if (later.first > offset) break;
    piece = later;
  }
  piece.second.column +=
      static_cast<int>(characterCount(std::string_view(text).substr(piece.first, offset - piece.first)));
  return piece.second;
}

void Node::relocate(Location where) {
  location = keyLocation = where;
  pieces.clear();
  for (Node& child : children) child.relocate(where);
}

const Node* Node::find(std::string_view name) const {
  const Node* child = findEvenNull(name);
  return child != nullptr && !child->isNull ? child : nullptr;
}

const Node* Node::findEvenNull(std::string_view name) const {
  if (!isMap()) return nullptr;
  for (const Node& child : children) {
    if (isSameWord(child.key, name)) return &child;
  }
  return nullptr;
}

const Node& Node::at(std::string_view name) const {
  if (const Node* child = find(name)) return *child;
  throw Error(Failure::Input, subject(*this) + " needs the key " + inQuotes(name),
              keyLocation.line > 0 ? keyLocation : location);
}

void Node::allowKeys(const std::vector<std::string_view>& names) const {
  if (kind == Kind::Empty) return;
  if (!isMap()) refuse(subject(*this) + " must be a map of 'key: value', with keys among " + listed(names));
  std::vector<bool> seen(names.size());
  for (const Node& child : children) {
    const std::size_t index = indexOf(child.key, names);
    if (index == names.size()) {
      if (child.kind == Kind::Empty) refuseLineWithoutKey(child);
      const std::string nearest = suggestion(child.key, names);
      throw UnknownWord("unknown key " + inQuotes(child.key) +
                            (nearest.empty() ? "; the keys here are " + listed(names) : nearest),
                        child.keyLocation, names);
    }
    if (seen[index]) {
      throw Error(Failure::Input, "the key " + inQuotes(child.key) + " is repeated, in another spelling",
                  child.keyLocation);
    }
    seen[index] = true;
  }
}

int Node::choice(const std::vector<std::string_view>& words) const {
  if (!isScalar()) refuse(subject(*this) + " must be one of " + listed(words, "or"));
  const std::size_t index = indexOf(trimmed(text), words);
  if (index == words.size()) {
    throw UnknownWord(subject(*this) + " must be one of " + listed(words, "or") + ", not " + inQuotes(text) +
                          suggestion(text, words),
                      location.line > 0 ? location : keyLocation, words);
  }
  return static_cast<int>(index);
}

bool Node::boolean() const {
  const std::vector<std::string_view> words{"false", "true", "no", "yes", "off", "on"};
  const std::size_t index = indexOf(text, words);
  if (index == words.size()) refuse(subject(*this) + " must be true or false");
  return index % 2 == 1;
}

void Node::refuse(const std::string& message) const {
  throw Error(Failure::Input, message, location.line > 0 ? location : keyLocation);
}

}  // namespace vinculum
