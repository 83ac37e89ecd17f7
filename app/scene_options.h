#pragma once

#include <memory>

#include "app/command.h"
#include "mechanics/system/system.h"

namespace vinculum::app {

/// --set
Options setOptions();
/// One for each key of `simulation`.
Options simulationOptions();
/// --columns, for Invocation::items and chooseColumns.
Options columnOptions();

std::vector<Override> overridesOf(const Invocation& call);
/// The text of an option, to be read like a scalar of the scene: `scope.fixed(...)`, `.choice(...)`.
Node scalarOf(const Invocation& call, const std::string& option);
/// An option that counts something, and so must be a whole number above 0.
int wholeOption(const Invocation& call, const std::string& option, Scope& scope);

/// The scene's model with --set applied, and its settings with the other options. Prints its warnings.
Model modelOf(const Invocation& call);
/// The same with further overrides, and printing nothing.
Model modelOf(const Invocation& call, const std::vector<Override>& more);
std::shared_ptr<const System> systemOf(const Invocation& call);

/// Of those that the chosen method takes no notice of.
void warnOfIdleSettings(const Settings& settings);

}  // namespace vinculum::app
