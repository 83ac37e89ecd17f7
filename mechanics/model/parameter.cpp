#include "mechanics/model/parameter.h"

#include <fmt/format.h>

#include <cmath>

#include "core/error.h"
#include "core/text.h"
#include "mechanics/model/fixed_values.h"

namespace vinculum {

std::vector<double> parameterValues(const std::vector<Parameter>& parameters,
                                    const std::vector<std::pair<int, double>>& changed) {
  std::vector<double> values(parameters.size());
  std::vector<bool> given(parameters.size());
  for (const auto& [index, value] : changed) {
    values[index] = value;
    given[index] = true;
  }
  FixedValues valueOf;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (!given[i]) values[i] = valueOf(parameters[i].definition);
    if (!std::isfinite(values[i])) {
      throw Error(Failure::Input, fmt::format("the parameter {} does not come to a finite number",
                                              inQuotes(parameters[i].name)));
    }
    valueOf.set(parameters[i].symbol, values[i]);
  }
  return values;
}

}  // namespace vinculum
