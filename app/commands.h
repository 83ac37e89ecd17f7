#pragma once

#include "app/command.h"

namespace vinculum::app {

// Each is defined in the file of its name, in commands/.
Command runCommand();
Command checkCommand();
Command explainCommand();
Command solveCommand();
Command modesCommand();
Command convergeCommand();
Command sweepCommand();
Command listCommand();
Command guiCommand();
Command renderCommand();

}  // namespace vinculum::app
