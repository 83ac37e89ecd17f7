#pragma once

#include <functional>
#include <string>

#include "ui/session/playback.h"

namespace vinculum::ui {

struct TableReport {
  std::string text;  // what the file holds, for the user
  Severity severity = Severity::Info;
};

/// Takes what it needs of the playback now, and returns the work of writing the main run as CSV, for any
/// thread. A run that the user has not touched is computed again as the command line does it, so no row is
/// ever lacking.
std::function<TableReport(Progress&)> tableExport(const Playback& playback, const std::string& path);

}  // namespace vinculum::ui
