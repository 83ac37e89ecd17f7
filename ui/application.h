#pragma once

#include <QApplication>

namespace vinculum::ui {

/// Qt, set up as the window needs it.
class Application : public QApplication {
public:
  /// Where there is no display, it runs off the screen.
  Application();

  static bool hasDisplay();
};

}  // namespace vinculum::ui
