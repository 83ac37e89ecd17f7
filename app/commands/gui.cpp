#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "app/commands.h"

namespace vinculum::app {
namespace {

// The window is a program of its own, so that this one needs neither Qt nor a display.
[[noreturn]] void handOver(std::vector<std::string> words) {
  std::error_code ignored;
  std::string program =
      std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename("vinculum-gui");
  std::vector<char*> argv{program.data()};
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  execvp(program.c_str(), argv.data());
  throw Error(Failure::File,
              fmt::format("cannot start '{}': {}. The window is built with -DVINCULUM_GUI=ON, and "
                          "needs Qt 6 and VTK; the other commands work without it",
                          program, std::strerror(errno)));
}

}  // namespace

Command guiCommand() {
  return {"gui",
          "Open the window",
          {},
          [](const Invocation& call) { handOver(call.values("")); },
          Command::Scene::Elsewhere};
}

Command renderCommand() {
  const auto render = [](const Invocation& call) {
    std::vector<std::string> words = call.values("");
    words.insert(words.begin(), "render");
    handOver(std::move(words));
  };
  return {"render", "Draw a picture or a video of a scene", {}, render, Command::Scene::Elsewhere};
}

}  // namespace vinculum::app
