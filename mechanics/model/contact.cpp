#include "mechanics/model/contact.h"

namespace vinculum {

ContactPoint& Contact::addPoint(Expr gap, std::vector<Expr> slip) {
  const auto variable = [&](const char* quantity) { return gap.graph().variable(name + "." + quantity); };
  return points.emplace_back(ContactPoint{.gap = gap,
                                          .slip = std::move(slip),
                                          .normal = variable("normal"),
                                          .friction = {variable("friction"), variable("friction")},
                                          .closed = variable("state"),
                                          .impulse = variable("impulse")});
}

Contact newContact(Graph& graph, std::string name, Location location) {
  const Expr state = graph.variable(name + ".state");
  return {.name = std::move(name), .location = location, .state = state};
}

std::vector<Expr> contactVariables(const std::vector<Contact>& contacts) {
  std::vector<Expr> variables;
  for (const Contact& contact : contacts) {
    variables.push_back(contact.state);
    for (const ContactPoint& point : contact.points)
      variables.insert(variables.end(),
                       {point.normal, point.friction[0], point.friction[1], point.closed, point.impulse});
  }
  return variables;
}

}  // namespace vinculum
