#pragma once

#include <string>
#include <vector>

#include "mechanics/io/json.h"
#include "mechanics/simulation/simulation.h"
#include "mechanics/system/probe.h"

namespace vinculum {

/// A row as an object, by column name.
Json rowOf(const std::vector<std::string>& names, const std::vector<double>& values);

/// What `--summary` writes. The probe gives the columns of `names`.
Json summaryOf(const RunSummary& summary, const Frame& last, Probe& probe,
               const std::vector<std::string>& names);

}  // namespace vinculum
