#include "mechanics/document/named_files.h"

#include <filesystem>

namespace vinculum {
namespace {

template <class AnyNode>
void collectScalars(AnyNode& node, std::string_view key, std::vector<AnyNode*>& found) {
  if (node.isScalar() && !node.text.empty() && isSameWord(node.key, key)) found.push_back(&node);
  for (AnyNode& child : node.children) collectScalars(child, key, found);
}

template <class AnyNode>
std::vector<AnyNode*> collectFileNames(AnyNode& root) {
  std::vector<AnyNode*> found;
  for (AnyNode& section : root.children) {
    if (isSameWord(section.key, "urdf")) collectScalars(section, "urdf", found);
    if (isSameWord(section.key, "bodies")) collectScalars(section, "mesh", found);
    if (isSameWord(section.key, "view")) collectScalars(section, "file", found);
  }
  return found;
}

}  // namespace

std::vector<Node*> fileNamesIn(Node& root) {
  return collectFileNames(root);
}

std::vector<std::string> filesNamedBy(const Document& scene) {
  std::vector<std::string> paths = scene.bases;
  for (const Node* name : collectFileNames(scene.root)) {
    paths.push_back((std::filesystem::path(scene.directory) / name->text).string());
  }
  return paths;
}

}  // namespace vinculum
