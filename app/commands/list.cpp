#include <fmt/format.h>

#include <algorithm>

#include "app/commands.h"
#include "app/terminal.h"
#include "mechanics/reading/load.h"

namespace vinculum::app {
namespace {

void list(const Invocation& call) {
  if (!call.scene.empty()) return print(readDocument(call.scene).text);
  const std::vector<std::string> names = builtInSceneNames();
  std::size_t width = 0;
  for (const std::string& name : names) width = std::max(width, name.size());
  std::string text;
  for (const std::string& name : names) {
    Document document = readBuiltInScene(name);
    parseDocument(document);
    const Node* title = document.root.find("name");
    text += fmt::format("{:<{}}  {}\n", name, width, title != nullptr ? title->text : "");
  }
  print(text);
}

}  // namespace

Command listCommand() {
  return {"list", "List the built-in scenes, or print the text of one", {}, list, Command::Scene::Optional};
}

}  // namespace vinculum::app
