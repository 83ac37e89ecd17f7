#pragma once

#include "app/command.h"

namespace vinculum::app {

/// `render`, as vinculum-gui carries it out.
Command renderingCommand();

}  // namespace vinculum::app
