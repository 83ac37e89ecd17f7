#include "ui/session/methods.h"

#include <fmt/format.h>

#include "mechanics/model/setting_names.h"

namespace vinculum::ui {

std::string describeMethod(const Settings& settings) {
  std::string text(methodNames[static_cast<int>(settings.method)]);
  if (settings.stages && !isExplicit(settings.method)) text += fmt::format(" s={}", *settings.stages);
  if (settings.step) text += fmt::format(" h={:g}", *settings.step);
  if (settings.tolerance) text += fmt::format(" tol={:g}", *settings.tolerance);
  if (projects(settings.method)) {
    if (settings.projection != Projection::Full)
      text += fmt::format(" projection={}", projectionNames[static_cast<int>(settings.projection)]);
    if (settings.reformulation != Reformulation::Direct)
      text += fmt::format(" {}", reformulationNames[static_cast<int>(settings.reformulation)]);
  }
  return text;
}

std::string withoutOptions(std::string message) {
  for (const char* option : {" --step", " --tolerance", " --method"})
    for (std::size_t at = 0; (at = message.find(option, at)) != std::string::npos;) message.erase(at + 1, 2);
  return message;
}

}  // namespace vinculum::ui
