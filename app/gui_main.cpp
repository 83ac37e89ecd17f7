#include <QScreen>

#include "app/gui_render.h"
#include "app/scene_options.h"
#include "ui/application.h"
#include "ui/window/main_window.h"

namespace vinculum::app {
namespace {

void showWindow(const Invocation& call) {
  const ui::Application application;
  if (!ui::Application::hasDisplay())
    throw Error(Failure::Input,
                "there is no display to open the window on. Start it from a desktop or through 'ssh -X'; "
                "'vinculum run' and 'vinculum render' need no display");
  {
    ui::MainWindow window;
    window.resize(window.size()
                      .expandedTo(window.screen()->availableSize() * 0.8)
                      .boundedTo(window.screen()->availableSize()));
    if (!call.scene.empty()) {
      window.loader().open(readDocument(call.scene), overridesOf(call));
      window.showGallery(false);
    }
    window.show();
    QApplication::exec();
  }
  // Work that cannot be interrupted, such as compiling a large scene, is not worth waiting for.
  if (!ui::Job::waitForAll(2000)) std::_Exit(0);
}

}  // namespace
}  // namespace vinculum::app

int main(int argc, char** argv) {
  using namespace vinculum::app;
  const Command window{"", "Open the window", setOptions(), showWindow, Command::Scene::Optional};
  return runProgram("vinculum-gui", "Vinculum's window. Without a scene, it opens the gallery.",
                    {window, renderingCommand()}, argc, argv);
}
