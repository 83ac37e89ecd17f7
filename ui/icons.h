#pragma once

#include <QIcon>

namespace vinculum::ui {

enum class Symbol { Play, Pause, Restart, StepBack, StepForward, Endless, Plus, Close, More, Gallery };
/// Drawn in the theme's colour of the moment.
QIcon iconOf(Symbol symbol);

}  // namespace vinculum::ui
