#include "mechanics/model/model.h"

namespace vinculum {

Coordinate& addCoordinate(Model& model, const std::string& name, Location location) {
  Graph& graph = *model.graph;
  Coordinate coordinate{.name = name, .position = graph.variable(name), .location = location};
  coordinate.velocity = graph.rate(coordinate.position);
  coordinate.momentum = graph.variable("mom(" + name + ")");
  coordinate.initialPosition = coordinate.initialVelocity = graph.constant(0);
  coordinate.velocityOmitted = true;
  return model.coordinates.emplace_back(std::move(coordinate));
}

}  // namespace vinculum
