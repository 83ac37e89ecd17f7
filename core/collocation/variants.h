#pragma once

namespace vinculum {

enum class Projection { Full, Velocity, Position, None };
enum class Reformulation { Direct, Baumgarte, Invariants1, Invariants2 };

}  // namespace vinculum
