#pragma once

#include <string>
#include <vector>

#include "mechanics/document/node.h"

namespace vinculum {

/// A scene as read, before any name or expression in it is understood.
struct Document {
  std::string name;       // as messages show it: the path, "<stdin>" or a built-in scene's name
  std::string directory;  // where the files that it names are looked for
  std::string text;       // UTF-8, with \n line ends
  Node root;
  bool builtIn = false;
  std::vector<std::string> bases;  // the paths of the files that it extends
};

/// Reads the bytes of a path, of "-" (standard input) or of a built-in scene. The root is still empty, so
/// that a caller holds the text for describe() even if parseDocument throws.
Document readDocument(const std::string& scene);

/// A file that a scene names, from beside it. Its root is empty.
Document readCompanion(const Document& scene, const Node& fileName);

bool isUrdf(std::string_view text);

/// `FILE:LINE:COLUMN: message`, with the line shown; without a location, the message alone.
std::string describe(const Error& error, const Document& document);

/// Never a file of the same name. The root is still empty.
Document readBuiltInScene(const std::string& name);
std::vector<std::string> builtInSceneNames();

}  // namespace vinculum
