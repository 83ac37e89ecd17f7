#pragma once

#include <string>
#include <vector>

#include "mechanics/io/json.h"
#include "mechanics/simulation/probe.h"
#include "mechanics/simulation/simulation.h"

namespace vinculum {

/// The columns with these names or expressions; all of the model's if there are none.
std::vector<Column> chooseColumns(const System& system, const std::vector<std::string>& wanted);
std::vector<std::string> namesOf(const std::vector<Column>& columns);
std::vector<Expr> expressionsOf(const std::vector<Column>& columns);

/// What `--summary` writes. The probe gives the columns of `names`.
Json summaryOf(const RunSummary& summary, const Frame& last, Probe& probe,
               const std::vector<std::string>& names);

}  // namespace vinculum
