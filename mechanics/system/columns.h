#pragma once

#include <string>
#include <vector>

#include "mechanics/system/system.h"

namespace vinculum {

/// The columns with these names or expressions; all of the model's if there are none.
std::vector<Column> chooseColumns(const System& system, const std::vector<std::string>& wanted);
std::vector<std::string> namesOf(const std::vector<Column>& columns);
std::vector<Expr> expressionsOf(const std::vector<Column>& columns);

}  // namespace vinculum
