#pragma once

namespace vinculum::ui {

/// Of a message to the user.
enum class Severity { Info, Warning, Failure };

}  // namespace vinculum::ui
