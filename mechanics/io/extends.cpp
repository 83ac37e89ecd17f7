#include "mechanics/io/extends.h"

#include <algorithm>

#include "core/text.h"

namespace vinculum {
namespace {

void relocate(Node& node, Location where) {
  node.location = node.keyLocation = where;
  node.pieces.clear();
  for (Node& child : node.children) relocate(child, where);
}

// Keys of `simulation` and `solver` that exclude each other, so that the newer displaces the older.
bool displaces(const Node& map, const std::string& newer, const std::string& older) {
  const auto setsAccuracy = [](const std::string& key) {
    return key == "step" || key == "intervals" || key == "tolerance";
  };
  return (lowerCase(map.key) == "simulation" || lowerCase(map.key) == "solver") && setsAccuracy(newer) &&
         setsAccuracy(older);
}

void merge(Node& older, Node newer) {
  if (!older.isMap() || !newer.isMap()) {
    older = std::move(newer);
    return;
  }
  const auto inherited = static_cast<std::ptrdiff_t>(older.children.size());
  for (Node& entry : newer.children) {
    const auto end = older.children.begin() + inherited;
    const auto same = std::find_if(older.children.begin(), end, [&](const Node& other) {
      return other.key == entry.key || displaces(older, entry.key, other.key);
    });
    if (same != end) {
      *same = std::move(entry);
    } else {
      older.children.push_back(std::move(entry));
    }
  }
}

Document readBase(const Document& document, Node name) {
  if (!name.isScalar()) name.refuse("'extends' takes the path of a scene, or the name of a built-in one");
  if (name.text.find_first_of("/.") != std::string::npos) return readCompanion(document, name);
  const std::vector<std::string> names = builtInSceneNames();
  if (std::ranges::find(names, name.text) == names.end()) {
    name.refuse("there is no built-in scene " + inQuotes(name.text) +
                suggestion(name.text, {names.begin(), names.end()}));
  }
  Document builtIn;
  builtIn.builtIn = true;
  name.text += ".yaml";
  return readCompanion(builtIn, name);
}

}  // namespace

void inherit(Document& document) {
  const Node* found = document.root.isMap() ? document.root.find("extends") : nullptr;
  if (found == nullptr) return;
  const Node name = *found;
  thread_local int depth = 0;
  if (depth >= 8) name.refuse("scenes extend each other in a circle, or more than 8 deep");
  Document base = readBase(document, name);
  ++depth;
  try {
    parseDocument(base);
  } catch (const Error& error) {
    const bool outermost = --depth == 0;
    throw Error(error.failure(), outermost ? "in " + inQuotes(name.text) + ": " + error.what() : error.what(),
                name.location);
  } catch (...) {
    --depth;
    throw;
  }
  --depth;
  if (!base.root.isMap()) name.refuse(inQuotes(name.text) + " is not a scene");
  relocate(base.root, name.location);
  for (Node& entry : document.root.children) {
    const auto same = std::ranges::find(base.root.children, lowerCase(entry.key),
                                        [](const Node& other) { return lowerCase(other.key); });
    if (same != base.root.children.end()) {
      merge(*same, std::move(entry));
    } else {
      base.root.children.push_back(std::move(entry));
    }
  }
  document.root.children = std::move(base.root.children);
}

}  // namespace vinculum
