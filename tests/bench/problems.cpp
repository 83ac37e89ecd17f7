#include "tests/bench/problems.h"

#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "mechanics/document/document.h"
#include "mechanics/reading/load.h"

namespace vinculum::bench {
namespace {

constexpr double g = 9.81;

Problem pendulum() {
  return {.name = "pendulum",
          .scene = "pendulum",
          .end = 100,
          .reference = {{-0.9999740520463561, 0.007203834672684}},  // from Jacobi's elliptic functions
          .points = {{.position = 1, .mass = 1}},
          .links = {{}},
          .gravity = {0, 1}};
}

Problem skate() {
  constexpr double end = 100;
  const Planar centre(std::sin(end) * std::sin(end) / 2, (end - std::sin(end) * std::cos(end)) / 2);
  const Planar half = std::polar(0.5, end);
  return {.name = "skate",
          .scene = "skate",
          .end = end,
          .reference = {centre - half, centre + half},
          .budget = 7,
          .points = {{-0.5, {0, -0.5}, 0.5}, {0.5, {0, 0.5}, 0.5}},
          .links = {{.from = 0, .to = 1}},
          .gravity = 1,
          .hasBlade = true};
}

Problem chain(int count, double budget) {
  Problem problem{.name = fmt::format("chain-{}", count),
                  .scene = "chain",
                  .chainLength = count,
                  .end = 1,
                  .budget = budget,
                  .gravity = {0, -g}};
  for (int i = 0; i < count; ++i) {
    problem.points.push_back(
        {.position = (i + 1.0) / count * Planar(std::sin(0.3), -std::cos(0.3)), .mass = 1});
    problem.links.push_back({.from = i - 1, .to = i});
  }
  std::ifstream file(fmt::format(VINCULUM_SOURCE_DIR "/tests/data/{}.txt", problem.name));
  for (std::string line; std::getline(file, line);) {
    double x = 0, y = 0;
    if (std::istringstream(line) >> x >> y) problem.reference.emplace_back(x, y);
  }
  if (std::ssize(problem.reference) != count)
    throw Error(Failure::File, "no reference state for " + problem.name);
  return problem;
}

Problem doubleFourBar() {
  Problem problem{.name = "double-four-bar", .scene = "double-four-bar", .end = 10, .gravity = {0, -g}};
  const Document states = loadDocument(VINCULUM_SOURCE_DIR "/tests/data/final-states.yaml");
  const auto position = [&](char axis, int i) {
    return std::stod(
        states.root.at(problem.name).at("state").at(fmt::format("{}{}", axis, i)).children[0].text);
  };
  for (int i = 0; i < 3; ++i) {
    problem.points.push_back({.position = Planar(i, 1), .velocity = 1});
    problem.links.push_back({.to = i, .mass = 1, .anchor = Planar(i, 0)});
    problem.reference.emplace_back(position('x', i), position('y', i));
  }
  for (int i = 0; i < 2; ++i) problem.links.push_back({.from = i, .to = i + 1, .mass = 1});
  return problem;
}

}  // namespace

double Problem::turningRate(const Link& link) const {
  const Planar tailVelocity = link.from == Link::anchored ? 0 : points[link.from].velocity;
  return ((points[link.to].velocity - tailVelocity) / span(link)).imag();
}

std::vector<Problem> allProblems() {
  return {pendulum(), skate(), chain(10, 4), chain(100, 14), chain(1000, 22), doubleFourBar()};
}

}  // namespace vinculum::bench
