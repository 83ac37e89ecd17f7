#pragma once

#include "app/command.h"

namespace vinculum::app {

/// Finds the command and fills in its scene and options. Null when help or the version was asked for, and has
/// been printed. Bad usage throws Error(Failure::Input).
const Command* parseArguments(const std::string& program, const std::string& summary,
                              const std::vector<Command>& commands, std::vector<std::string> words,
                              Invocation& call);

}  // namespace vinculum::app
