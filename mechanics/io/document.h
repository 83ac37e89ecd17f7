#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/error.h"

namespace vinculum {

/// One node of a scene file. Scalars stay text, so `no` and `null` are names like any other.
struct Node {
  enum class Kind { Empty, Scalar, List, Map };

  Kind kind = Kind::Empty;
  std::string text;  // of a scalar
  Location location;
  std::string key;  // when the parent is a map
  Location keyLocation;
  std::vector<Node> children;  // of a list or a map, in the file's order
  /// Where the text of a scalar starts, and where it resumes after each line break, by byte offset.
  std::vector<std::pair<std::size_t, Location>> pieces;

  bool isScalar() const { return kind == Kind::Scalar; }
  bool isList() const { return kind == Kind::List; }
  bool isMap() const { return kind == Kind::Map; }

  /// The place in the file of a byte of the text.
  Location locate(std::size_t offset) const;

  /// The child with one of the format's own keys, in any letter case; null when absent.
  const Node* find(std::string_view name) const;
  /// As find, but refuses the scene when it is absent.
  const Node& at(std::string_view name) const;
  /// Refuses the scene unless this is a map (or empty) of these keys only, suggesting the nearest.
  void allowKeys(const std::vector<std::string_view>& names) const;
  /// The index of the word that this scalar is, in any letter case; else refuses, suggesting the nearest.
  int choice(const std::vector<std::string_view>& words) const;
  bool boolean() const;
  /// Throws Error(Failure::Input) at this node.
  [[noreturn]] void refuse(const std::string& message) const;
};

/// A scene as read, before any name or expression in it is understood.
struct Document {
  std::string name;       // as messages show it: the path, "<stdin>" or a built-in scene's name
  std::string directory;  // where the files that it names are looked for
  std::string text;       // UTF-8, with \n line ends
  Node root;
  bool builtIn = false;
};

/// Reads the bytes of a path, of "-" (standard input) or of a built-in scene. The root is still empty, so
/// that a caller holds the text for describe() even if parseDocument throws.
Document readDocument(const std::string& scene);

/// A file that a scene names, from beside it. Its root is empty.
Document readCompanion(const Document& scene, const Node& fileName);

/// Fills in the root from the text, which is YAML or URDF.
void parseDocument(Document& document);

/// readDocument and parseDocument.
Document loadDocument(const std::string& scene);
Document documentFromText(std::string text, std::string name = "<text>");

/// `FILE:LINE:COLUMN: message`, with the line shown; without a location, the message alone.
std::string describe(const Error& error, const Document& document);

/// Never a file of the same name. The root is still empty.
Document readBuiltInScene(const std::string& name);
std::vector<std::string> builtInSceneNames();

}  // namespace vinculum
