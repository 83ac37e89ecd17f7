#include "mechanics/document/other_forms.h"

#include <set>

#include "core/text.h"

namespace vinculum {
namespace {

void addDeclaredNulls(const Node& root, std::set<std::string>& words) {
  for (const Node& section : root.children) {
    const bool listsNames = isSameWord(section.key, "coordinates") || isSameWord(section.key, "unknowns");
    for (const Node& entry : section.children) {
      const std::string& name = section.isList() && listsNames ? entry.text : entry.key;
      if (isSameWord(name, "null")) words.insert(name);
    }
  }
}

void emptyNulls(Node& node, const std::set<std::string>& declared) {
  for (Node& child : node.children) emptyNulls(child, declared);
  if (!node.isNull) return;
  node.isNull = !declared.contains(node.text);
  if (!node.isNull) return;
  node.kind = Node::Kind::Empty;
  node.text.clear();
}

void makeMap(Node& list) {
  std::vector<Node> entries;
  for (Node& item : list.children) {
    if (item.isScalar()) {
      entries.push_back({.location = item.location, .key = item.text, .keyLocation = item.location});
    } else if (item.isMap() && item.children.size() == 1) {
      entries.push_back(std::move(item.children.front()));
    } else {
      item.refuse("each item of " + inQuotes(list.key) +
                  " is one name, or one 'NAME: VALUE'; indent a name's keys further than the name");
    }
  }
  std::set<std::string_view> seen;
  for (const Node& entry : entries) {
    if (!seen.insert(entry.key).second)
      throw Error(Failure::Input, inQuotes(entry.key) + " is listed twice", entry.keyLocation);
  }
  list.kind = Node::Kind::Map;
  list.children = std::move(entries);
}

}  // namespace

void resolveNulls(Node& root, const Node& base) {
  std::set<std::string> declared;
  addDeclaredNulls(root, declared);
  addDeclaredNulls(base, declared);
  emptyNulls(root, declared);
}

void mapListedCoordinates(Node& root) {
  for (Node& section : root.children) {
    if (!isSameWord(section.key, "coordinates")) continue;
    if (section.isList()) makeMap(section);
    if (section.isScalar() && !section.isNull && section.text.find_first_of("=:") == std::string::npos)
      section.refuse("a list of coordinates stands in square brackets; write " +
                     inQuotes("[" + section.text + "]"));
  }
}

}  // namespace vinculum
