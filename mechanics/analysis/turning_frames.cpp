#include "mechanics/analysis/turning_frames.h"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "mechanics/analysis/steady_frame.h"

namespace vinculum {
namespace {

/// The coordinates whose names differ in one letter only, such as x1 and y1, or X and Y.
std::vector<std::pair<int, int>> pairsByName(const Model& model, char first, char second) {
  std::map<std::string, int> indexOf;
  for (const Coordinate& coordinate : model.coordinates) {
    indexOf.emplace(coordinate.name, static_cast<int>(indexOf.size()));
  }
  constexpr char toCapital = 'A' - 'a';
  std::vector<std::pair<int, int>> pairs;
  for (const auto& [name, index] : indexOf) {
    for (std::size_t i = 0; i < name.size(); ++i) {
      if (name[i] != first && name[i] != first + toCapital) continue;
      std::string partner = name;
      partner[i] = static_cast<char>(name[i] - first + second);
      if (const auto found = indexOf.find(partner); found != indexOf.end())
        pairs.emplace_back(index, found->second);
    }
  }
  return pairs;
}

}  // namespace

std::vector<TurningFrame> turningFrames(const System& system, std::span<const double> parameters,
                                        const Frame& frame) {
  const Model& model = system.model();
  const int count = static_cast<int>(model.coordinates.size());
  std::vector<TurningFrame> frames{{Matrix(count, count), ""}};
  if (model.linkage) {
    auto [turning, rate] = bodies::findSteadyFrame(system, parameters, frame);
    const std::string note = fmt::format(
        "The motion is steady in axes that turn at {:.6g} rad/s, and the modes are as seen from there.",
        rate);
    frames.push_back({std::move(turning), rate > 0 ? note : ""});
    return frames;
  }
  for (const std::string axes : {"xyz", "yzx", "zxy"}) {
    const auto pairs = pairsByName(model, axes[0], axes[1]);
    const std::vector<double>&v = frame.velocity, &a = frame.acceleration;
    double swept = 0, squares = 0;
    for (const auto& [i, j] : pairs) {
      swept += v[i] * a[j] - v[j] * a[i];
      squares += v[i] * v[i] + v[j] * v[j];
    }
    if (swept == 0) continue;
    const double rate = swept / squares;
    Matrix turning(count, count);
    for (const auto& [i, j] : pairs) {
      turning(j, i) = rate;
      turning(i, j) = -rate;
    }
    frames.push_back(
        {std::move(turning),
         fmt::format("The motion is steady in axes that turn about {} at {:.6g} rad/s, and the modes are "
                     "as seen from there.",
                     axes[2], rate)});
  }
  return frames;
}

}  // namespace vinculum
