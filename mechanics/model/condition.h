#pragma once

#include <functional>

#include "mechanics/model/fixed_values.h"

namespace vinculum {

/// A check or a choice that was made by the values of parameters as a model was built. True if it comes out
/// the same with these other values.
using Condition = std::function<bool(FixedValues& valueOf)>;

}  // namespace vinculum
