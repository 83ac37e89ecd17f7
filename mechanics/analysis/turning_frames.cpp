#include "mechanics/analysis/turning_frames.h"

#include <fmt/format.h>

#include <map>
#include <numeric>
#include <utility>

#include "mechanics/analysis/steady_frame.h"

namespace vinculum {
namespace {

constexpr std::string_view axisNames = "xyz";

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
  for (const int axis : {2, 0, 1}) {
    const Matrix unit = unitTurn(model, axis).turning;
    const std::vector<double> across = unit * frame.velocity;
    const double swept = std::inner_product(across.begin(), across.end(), frame.acceleration.begin(), 0.0);
    if (swept == 0) continue;
    const double rate = swept / std::inner_product(across.begin(), across.end(), across.begin(), 0.0);
    frames.push_back({rate * unit, noteOnTurning(axis, rate)});
  }
  return frames;
}

TurningFrame unitTurn(const Model& model, int axis) {
  const int count = static_cast<int>(model.coordinates.size());
  TurningFrame frame{Matrix(count, count), "", Matrix(count, 1)};
  if (model.linkage) {
    bodies::addUnitTurn(*model.linkage, axis, frame.turning, frame.drift);
    return frame;
  }
  for (const auto& [i, j] : pairsByName(model, axisNames[(axis + 1) % 3], axisNames[(axis + 2) % 3])) {
    frame.turning(j, i) = 1;
    frame.turning(i, j) = -1;
  }
  return frame;
}

std::string noteOnTurning(int axis, double rate) {
  return fmt::format(
      "The motion is steady in axes that turn about {} at {:.6g} rad/s, and the modes are as seen from "
      "there.",
      axisNames[axis], rate);
}

TurningFrame weightedFrame(TurningFrame frame, const std::vector<double>& weights) {
  for (int j = 0; j < frame.turning.columns(); ++j) {
    for (int i = 0; i < frame.turning.rows(); ++i) frame.turning(i, j) *= weights[i] / weights[j];
  }
  for (int i = 0; i < frame.drift.rows(); ++i) frame.drift(i, 0) *= weights[i];
  return frame;
}

}  // namespace vinculum
