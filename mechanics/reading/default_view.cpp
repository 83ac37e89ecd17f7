#include "mechanics/reading/default_view.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <unordered_map>
#include <unordered_set>

#include "core/symbolic/calculus.h"
#include "mechanics/model/spatial.h"

namespace vinculum {
namespace {

using bodies::constantVector, bodies::cross, bodies::norm;
using bodies::operator+, bodies::operator-, bodies::operator*;
using Kind = Shape::Kind;

constexpr std::size_t mostTrails = 4, mostGauges = 48;

/// Whether two vectors lie along each other whatever their variables are, judged at one arbitrary point.
bool alwaysParallel(const Vector3& a, const Vector3& b) {
  const std::vector measures{norm(cross(a, b)), norm(a) * norm(b)};
  const std::vector<Expr> variables = variablesOf(measures);
  std::vector<double> values(variables.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = 1.5 + std::sin(1.0 + static_cast<double>(i * i));
  const std::vector<double> result = evaluate(measures, variables, values);
  return result[0] < 1e-9 * result[1];
}

/// A constraint is a rod if it pulls a point straight towards another one, or towards a fixed centre.
void addRods(Model& model, const std::vector<Vector3>& points) {
  std::unordered_map<std::uint32_t, std::size_t> owner;
  for (std::size_t i = 0; i < points.size(); ++i)
    for (const Expr part : points[i])
      if (part.op() == Op::Variable) owner[part.id()] = i;
  const Vector3 origin = constantVector(*model.graph, 0, 0, 0);

  for (const Constraint& constraint : model.holonomic) {
    std::vector<std::size_t> ends;
    for (const Expr variable : variablesOf(constraint.expression))
      if (const auto found = owner.find(variable.id()); found != owner.end() && ends.size() < 3)
        if (std::ranges::count(ends, found->second) == 0) ends.push_back(found->second);
    if (ends.empty() || ends.size() > 2) continue;

    const Vector3& point = points[ends[0]];
    Vector3 pull = origin;
    for (int k = 0; k < 3; ++k)
      if (point[k].op() == Op::Variable) pull[k] = gradient(constraint.expression, {&point[k], 1})[0];
    std::vector<Vector3> candidates{points[ends.back()]};
    if (ends.size() == 1 && point[0].op() == Op::Variable) {
      // For a squared distance, one Newton step on the gradient leads from the origin to the centre.
      const Expr curvature = gradient(pull[0], {&point[0], 1})[0];
      candidates = {origin};
      if (curvature.isFixed() && !curvature.isZero()) {
        std::vector<Expr> variables(point.begin(), point.end());
        std::erase_if(variables, [](Expr part) { return part.op() != Op::Variable; });
        const std::vector<Expr> centre =
            substitute((-1 / curvature) * pull, variables, {origin.data(), variables.size()});
        candidates.push_back({centre[0], centre[1], centre[2]});
      }
    }
    for (const Vector3& other : candidates)
      if (alwaysParallel(pull, point - other)) {
        model.shapes.push_back({.kind = Kind::Rod, .at = other, .to = point});
        break;
      }
  }
}

/// The variables that stand inside a sine or cosine in the energies or constraints.
std::unordered_set<std::uint32_t> angles(const Model& model) {
  std::vector<Expr> roots{model.lagrangian ? model.lagrangian : model.hamiltonian}, arguments;
  for (const auto* constraints : {&model.holonomic, &model.nonholonomic})
    for (const Constraint& constraint : *constraints) roots.push_back(constraint.expression);
  for (const std::uint32_t id : model.graph->reachable(roots))
    if (const Expr node(model.graph.get(), id); node.op() == Op::Sin || node.op() == Op::Cos)
      arguments.push_back(node.operand(0));
  std::unordered_set<std::uint32_t> result;
  if (!arguments.empty())
    for (const Expr variable : variablesOf(arguments)) result.insert(variable.id());
  return result;
}

/// A dial for each angle, hanging down at 0, and for any other coordinate a rail with infinity at its ends.
void addGauges(Model& model) {
  Graph& graph = *model.graph;
  const auto isAngle = angles(model);
  const std::size_t count = std::min(model.coordinates.size(), mostGauges);
  const auto perRow = static_cast<std::size_t>(std::ceil(std::sqrt(2.0 * static_cast<double>(count))));
  const Expr zero = graph.constant(0), thin = graph.constant(0.02);
  for (std::size_t i = 0; i < count; ++i) {
    const Expr q = model.coordinates[i].position;
    const std::string& name = model.coordinates[i].name;
    const std::size_t row = i / perRow, column = i % perRow;
    const Vector3 centre =
        constantVector(graph, 2.6 * static_cast<double>(column), -2.9 * static_cast<double>(row), 0);
    Vector3 bead;
    if (isAngle.contains(q.id())) {
      const Expr u = graph.variable("u");
      bead = centre + Vector3{sin(q), -cos(q), zero};
      model.shapes.push_back({.kind = Kind::Rod, .at = centre, .to = bead, .radius = thin});
      model.shapes.push_back({.kind = Kind::Curve,
                              .at = centre + Vector3{cos(u), sin(u), zero},
                              .radius = thin / 3,
                              .u = u,
                              .uRange = {zero, graph.constant(2 * std::numbers::pi)}});
    } else {
      const Vector3 half = constantVector(graph, 1.1, 0, 0);
      bead = centre + (2 / std::numbers::pi * apply(Op::Atan, q)) * half;
      model.shapes.push_back({.kind = Kind::Rod, .at = centre - half, .to = centre + half, .radius = thin});
    }
    model.shapes.push_back({.kind = Kind::Sphere, .name = name, .at = bead, .radius = graph.constant(0.11)});
    model.shapes.push_back(
        {.kind = Kind::Label, .at = centre + constantVector(graph, 0, 1.3, 0), .text = name});
  }
}

}  // namespace

std::vector<Vector3> pointsByName(const std::vector<std::pair<std::string, Expr>>& quantities) {
  const std::unordered_map<std::string, Expr> byName(quantities.begin(), quantities.end());
  std::vector<Vector3> points;
  for (const auto& [name, x] : quantities) {
    const bool isLast = name.ends_with(".x") || name.ends_with("_x");
    if (!isLast && !name.starts_with('x')) continue;
    Vector3 point{x, x.graph().constant(0), x.graph().constant(0)};
    bool found = false;
    for (int k = 1; k < 3; ++k) {
      std::string sibling = name;
      (isLast ? sibling.back() : sibling.front()) = "xyz"[k];
      if (const auto other = byName.find(sibling); other != byName.end())
        point[k] = other->second, found = true;
    }
    if (found) points.push_back(point);
  }
  return points;
}

void addDefaultView(Model& model) {
  std::vector<std::pair<std::string, Expr>> quantities;
  for (const Coordinate& coordinate : model.coordinates)
    quantities.emplace_back(coordinate.name, coordinate.position);
  std::vector<Vector3> points = pointsByName(quantities);
  if (points.empty()) {
    for (auto& definition : model.scope->definitions()) quantities.push_back(std::move(definition));
    points = pointsByName(quantities);
    std::erase_if(points, [](const Vector3& point) { return std::ranges::all_of(point, &Expr::isFixed); });
  }
  if (points.empty()) {
    addGauges(model);
    return;
  }
  addRods(model, points);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const bool few = points.size() <= mostTrails;
    const std::string name = few ? "point " + std::to_string(i) : "point[" + std::to_string(i) + "]";
    model.shapes.push_back({.kind = Kind::Sphere, .name = name, .at = points[i]});
    if (few || i + 1 == points.size())
      model.shapes.push_back({.kind = Kind::Trail, .name = name, .at = points[i]});
  }
}

}  // namespace vinculum
