#include "mechanics/document/extends.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <unordered_map>
#include <unordered_set>

#include "core/text.h"
#include "mechanics/document/named_files.h"
#include "mechanics/document/other_forms.h"
#include "mechanics/document/yaml_reader.h"

namespace vinculum {
namespace {

constexpr int mostBases = 8;
// The format has far fewer keys at any place. A longer map is left unmerged, for its reader to refuse.
constexpr std::size_t mostKeys = 100;

bool isAmong(std::string_view key, std::initializer_list<std::string_view> words) {
  return std::any_of(words.begin(), words.end(),
                     [&](std::string_view word) { return isSameWord(key, word); });
}

// An empty key takes away the inherited one. It stays, as a null, so that a misspelt one is still refused.
void nullifyEmptyKeys(Node& map) {
  for (Node& entry : map.children) entry.isNull = entry.kind == Node::Kind::Empty;
}

// For a map of the format's own keys. Those that set the accuracy displace each other.
void mergeKeys(Node& older, Node newer) {
  nullifyEmptyKeys(newer);
  const auto setsAccuracy = [](const Node& entry) {
    return !entry.isNull && isAmong(entry.key, {"step", "intervals", "tolerance"});
  };
  const bool hasAccuracy = std::any_of(newer.children.begin(), newer.children.end(), setsAccuracy);
  std::erase_if(older.children, [&](const Node& entry) {
    return newer.children.size() > mostKeys || (hasAccuracy && setsAccuracy(entry)) ||
           newer.findEvenNull(entry.key) != nullptr;
  });
  for (Node& entry : newer.children) older.children.push_back(std::move(entry));
}

// For a map of the user's names, whose order is that of the columns.
void mergeNames(Node& older, Node newer) {
  std::unordered_map<std::string, std::size_t> places;
  for (const Node& entry : older.children) places.emplace(entry.key, places.size());
  // These names stand without a value in any scene.
  const bool emptyRemoves = !isAmong(newer.key, {"coordinates", "unknowns"});
  std::unordered_set<std::string> removed;
  for (Node& entry : newer.children) {
    const auto same = places.find(entry.key);
    if (same == places.end()) {
      older.children.push_back(std::move(entry));
    } else if (emptyRemoves && entry.kind == Node::Kind::Empty) {
      removed.insert(entry.key);
    } else {
      older.children[same->second] = std::move(entry);
    }
  }
  std::erase_if(older.children, [&](const Node& entry) { return removed.contains(entry.key); });
}

void mergeRoots(Node& older, Node& newer) {
  if (newer.children.size() > mostKeys) return;
  nullifyEmptyKeys(newer);
  std::vector<bool> replaced(older.children.size());
  for (Node& entry : newer.children) {
    const Node* same = older.findEvenNull(entry.key);
    const std::size_t place = same != nullptr ? same - older.children.data() : replaced.size();
    // A key that the newer scene repeats stays repeated, to be refused as in any scene.
    if (place >= replaced.size() || replaced[place]) {
      older.children.push_back(std::move(entry));
      continue;
    }
    replaced[place] = true;
    Node& inherited = older.children[place];
    if (!inherited.isMap() || !entry.isMap()) {
      inherited = std::move(entry);
    } else if (isAmong(entry.key, {"simulation", "solver", "constraints"})) {
      mergeKeys(inherited, std::move(entry));
    } else {
      mergeNames(inherited, std::move(entry));
    }
  }
  newer.children = std::move(older.children);
}

Document readBase(const Document& document, const Node& name) {
  if (!name.isScalar()) name.refuse("'extends' takes the path of a scene, or the name of a built-in one");
  if (name.text.find_first_of("/.") != std::string::npos) return readCompanion(document, name);
  try {
    return readBuiltInScene(name.text);
  } catch (const Error&) {
    const std::vector<std::string> names = builtInSceneNames();
    name.refuse("there is no built-in scene " + inQuotes(name.text) +
                suggestion(name.text, {names.begin(), names.end()}));
  }
}

// A file that the base names is taken from beside the base, unless the newer scene has one of that name.
void keepFilesInReach(Document& base, const Document& newer) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  for (Node* name : fileNamesIn(base.root)) {
    const fs::path own = fs::path(base.directory) / name->text;
    if (fs::exists(own, ignored) && !fs::exists(fs::path(newer.directory) / name->text, ignored)) {
      name->text = fs::absolute(own, ignored).string();
    }
  }
}

void inherit(Document& document, int depth) {
  const Node* found = document.root.find("extends");
  mapListedCoordinates(document.root);
  if (found == nullptr) return resolveNulls(document.root, {});
  const Node name = *found;
  if (depth == mostBases)
    name.refuse(fmt::format("scenes extend each other in a circle, or past the limit of {} deep", mostBases));
  Document base = readBase(document, name);
  if (isUrdf(base.text)) {
    name.refuse(
        "a URDF is not extended but brought in; write " +
        inQuotes("urdf: " + name.text + (base.builtIn && !name.text.ends_with(".urdf") ? ".urdf" : "")));
  }
  try {
    base.root = readYaml(base.text);
    inherit(base, depth + 1);
  } catch (const Error& error) {
    throw Error(error.failure(), (depth == 0 ? "in " + inQuotes(name.text) + ": " : "") + error.what(),
                name.location);
  }
  if (!base.root.isMap()) name.refuse(inQuotes(name.text) + " is not a scene");
  document.bases = base.bases;
  if (!base.builtIn) {
    document.bases.push_back(base.name);
    keepFilesInReach(base, document);
  }
  base.root.relocate(name.location);
  resolveNulls(document.root, base.root);
  mergeRoots(base.root, document.root);
}

}  // namespace

void inherit(Document& document) {
  document.bases.clear();
  inherit(document, 0);
}

}  // namespace vinculum
