#include "mechanics/analysis/sweep_grid.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/text.h"

namespace vinculum {
namespace {

constexpr std::int64_t mostRuns = 10'000'000;

/// Splits at a separator, except inside brackets.
std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  int depth = 0;
  std::size_t first = 0;
  for (std::size_t i = 0; i <= text.size(); ++i) {
    const char character = i < text.size() ? text[i] : separator;
    depth += (character == '(' || character == '[') - (character == ')' || character == ']');
    if (character != separator || (depth > 0 && i < text.size())) continue;
    parts.push_back(trimmed(text.substr(first, i - first)));
    first = i + 1;
  }
  return parts;
}

/// To 15 digits of the range's ends, so that a third of the way from 0 to 0.3 is 0.1.
double tidied(double value, double scale) {
  if (std::abs(value) < 1e-15 * scale) return 0;
  const int digits =
      14 - static_cast<int>(std::floor(std::log10(scale)) - std::floor(std::log10(std::abs(value))));
  const std::string text = fmt::format("{:.{}e}", value, std::clamp(digits, 0, 14));
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

std::vector<double> spaced(double from, double to, int count, bool logarithmic) {
  std::vector<double> values{from};
  for (int i = 1; i + 1 < count; ++i) {
    const long double fraction = static_cast<long double>(i) / (count - 1), wide = to;
    const auto value = static_cast<double>(logarithmic ? from * std::pow(wide / from, fraction)
                                                       : from + (wide - from) * fraction);
    values.push_back(
        value == 0 ? 0
                   : tidied(value, logarithmic ? std::abs(value) : std::max(std::abs(from), std::abs(to))));
  }
  if (count > 1) values.push_back(to);
  return values;
}

std::vector<double> readValues(std::string_view text, Scope& scope) {
  const auto number = [&](std::string_view part) {
    const Expr expression = scope.expression(std::string(part));
    const double value = expression.isFixed() ? scope.valueOf(expression) : std::nan("");
    if (!std::isfinite(value)) throw Error(Failure::Input, inQuotes(part) + " is not a finite number");
    return value;
  };
  const std::vector<std::string_view> range = split(text, ':');
  if (range.size() == 1) {
    std::vector<double> values;
    for (const std::string_view part : split(text, ',')) values.push_back(number(part));
    return values;
  }
  const bool logarithmic = range.size() == 4 && lowerCase(range[3]) == "log";
  if (range.size() != 3 && !logarithmic) {
    throw Error(Failure::Input, "a range is A:B:COUNT, or A:B:COUNT:log for equal ratios");
  }
  const double from = number(range[0]), to = number(range[1]), count = number(range[2]);
  if (count < 1 || count > mostRuns || count != std::floor(count)) {
    throw Error(Failure::Input,
                fmt::format("in A:B:COUNT the count must be a whole number from 1 to {}, but is {}", mostRuns,
                            count));
  }
  if (logarithmic && (from == 0 || to == 0 || (from < 0) != (to < 0))) {
    throw Error(Failure::Input, "a logarithmic range cannot include 0");
  }
  return spaced(from, to, static_cast<int>(count), logarithmic);
}

void requireParameter(const std::string& name, const Model& model) {
  std::vector<std::string_view> names;
  for (const Parameter& parameter : model.parameters) names.push_back(parameter.name);
  if (std::ranges::find(names, name) != names.end()) return;
  std::string hint = suggestion(name, names);
  if (std::ranges::find(model.columns, name, &Column::name) != model.columns.end()) {
    hint = "; to vary an initial value, give it as a parameter in the scene";
  } else if (hint.empty()) {
    hint = names.empty() ? "; the scene has none" : "; the scene has " + listed(names);
  }
  throw Error(Failure::Input, inQuotes(name) + " is not a parameter" + hint);
}

}  // namespace

SweepAxis readAxis(std::string_view text, const Model& model) try {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) throw Error(Failure::Input, "write NAME=A:B:COUNT, or NAME=A,B,C");
  const std::string name(trimmed(text.substr(0, equals)));
  requireParameter(name, model);
  return {name, readValues(text.substr(equals + 1), *model.scope)};
} catch (const Error& error) {
  throw Error(error.failure(), fmt::format("--vary {}: {}", inQuotes(text), error.what()));
}

SweepGrid::SweepGrid(std::vector<SweepAxis> axes) : axes_(std::move(axes)) {
  for (const SweepAxis& axis : axes_) {
    if (std::ranges::count(axes_, axis.parameter, &SweepAxis::parameter) > 1) {
      throw Error(Failure::Input, inQuotes(axis.parameter) + " is varied twice");
    }
    size_ *= std::ssize(axis.values);
    if (size_ > mostRuns) {
      throw Error(Failure::Input,
                  fmt::format("a sweep may have at most {} runs; use a coarser grid", mostRuns));
    }
  }
}

std::vector<double> SweepGrid::point(std::int64_t index) const {
  std::vector<double> values(axes_.size());
  for (std::size_t i = axes_.size(); i-- > 0;) {
    values[i] = axes_[i].values[index % std::ssize(axes_[i].values)];
    index /= std::ssize(axes_[i].values);
  }
  return values;
}

std::pair<std::int64_t, std::int64_t> SweepGrid::shard(std::string_view text) const {
  const auto whole = [](std::string_view part) {
    int value = 0;
    const auto [stop, problem] = std::from_chars(part.data(), part.data() + part.size(), value);
    return problem == std::errc() && stop == part.data() + part.size() ? value : 0;
  };
  const std::vector<std::string_view> parts = split(text, '/');
  const int number = whole(parts.front()), count = parts.size() == 2 ? whole(parts.back()) : 0;
  if (number < 1 || number > count) {
    throw Error(Failure::Input, fmt::format("--shard {}: write I/N, with I from 1 to N", inQuotes(text)));
  }
  return {size_ * (number - 1) / count, size_ * number / count};
}

}  // namespace vinculum
