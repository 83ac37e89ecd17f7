#include "ui/application.h"

#include <QIcon>
#include <QSettings>

#include <clocale>

#include "ui/appearance.h"

namespace vinculum::ui {
namespace {

char programName[] = "vinculum";
char* argumentValues[] = {programName, nullptr};
int argumentCount = 1;

int& prepare() {
  // VTK needs X11, so XWayland comes before Wayland; and with nothing to fall back on, Qt would abort.
  if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM") || qgetenv("QT_QPA_PLATFORM").startsWith("wayland"))
    qputenv("QT_QPA_PLATFORM",
            qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") ? "xcb;offscreen" : "xcb;wayland;offscreen");
  // Qt's own account of the platforms that it tried would bury the one message that helps.
  qInstallMessageHandler([](QtMsgType type, const QMessageLogContext&, const QString& text) {
    if (type == QtFatalMsg) std::fprintf(stderr, "%s\n", qPrintable(text));
  });
  return argumentCount;
}

}  // namespace

Application::Application() : QApplication(prepare(), argumentValues) {
  std::setlocale(LC_NUMERIC, "C");  // Qt has set the user's, in which 1.5 may read as 1
  setOrganizationName("vinculum");
  setApplicationName("vinculum");
  setDesktopFileName("vinculum");
  setWindowIcon(QIcon::fromTheme("vinculum"));
  setStyle("Fusion");
  appearance().set(QSettings().value("dark").toBool(), false);
}

bool Application::hasDisplay() {
  return platformName() != "offscreen" || qgetenv("QT_QPA_PLATFORM") == "offscreen";
}

}  // namespace vinculum::ui
