#include "mechanics/analysis/derivation.h"

#include "core/symbolic/calculus.h"

namespace vinculum {
namespace {

/// A contact's gap, which is at least 0, or one of its slips, with the force that acts along it.
struct ContactTerm {
  std::string label;
  Expr measure, force;
  bool isGap = false;
};

/// Their forces are new variables, whose names tell a contact's points apart.
std::vector<ContactTerm> contactTerms(const Model& model) {
  std::vector<ContactTerm> terms;
  const auto indexed = [](const std::string& name, std::size_t index, std::size_t count) {
    return count == 1 ? name : name + "[" + std::to_string(index + 1) + "]";
  };
  for (const Contact& contact : model.contacts) {
    for (std::size_t i = 0; i < contact.points.size(); ++i) {
      const ContactPoint& point = contact.points[i];
      const std::string name = indexed(contact.name, i, contact.points.size());
      terms.push_back({name, point.gap, model.graph->variable(name + ".normal"), true});
      for (std::size_t k = 0; k < point.slip.size(); ++k) {
        terms.push_back({indexed(name + ".slip", k, point.slip.size()), point.slip[k],
                         model.graph->variable(indexed(name + ".traction", k, point.slip.size()))});
      }
    }
  }
  return terms;
}

/// The names and values of the coefficients that the contacts have.
NamedExprs contactCoefficients(const Model& model) {
  NamedExprs all;
  for (const Contact& contact : model.contacts) {
    if (contact.restitution) all.emplace_back(contact.name + ".restitution", contact.restitution);
    if (!contact.staticFriction) continue;
    all.emplace_back(contact.name + ".static", contact.staticFriction);
    all.emplace_back(contact.name + ".kinetic", contact.kineticFriction);
  }
  return all;
}

// The two sides of each equation of motion, one after the other: a coordinate has one, or a Hamiltonian's
// two.
std::vector<Expr> sidesOfMotion(const Model& model, const std::vector<ContactTerm>& contacts) {
  Graph& graph = *model.graph;
  std::vector<Expr> positions, velocities, momenta, accelerations;
  for (const Coordinate& coordinate : model.coordinates) {
    positions.push_back(coordinate.position);
    velocities.push_back(coordinate.velocity);
    momenta.push_back(coordinate.momentum);
    accelerations.push_back(graph.rate(coordinate.velocity));
  }
  const Expr zero = graph.constant(0);
  const auto slopes = [&](const std::vector<Constraint>& constraints, const std::vector<Expr>& variables) {
    Expr sum = zero;
    for (const Constraint& constraint : constraints) sum += constraint.multiplier * constraint.expression;
    return gradient(sum, variables);
  };
  const std::vector<Expr> holding = slopes(model.holonomic, positions);
  const std::vector<Expr> guiding = slopes(model.nonholonomic, velocities);
  const std::vector<Expr> damping = gradient(model.dissipation ? model.dissipation : zero, velocities);
  Expr gaps = zero, slips = zero;
  for (const ContactTerm& term : contacts) (term.isGap ? gaps : slips) += term.force * term.measure;
  const std::vector<Expr> pushing = gradient(gaps, positions), rubbing = gradient(slips, velocities);
  std::vector<Expr> forces = gradient(model.hamiltonian ? -model.hamiltonian : model.lagrangian, positions);
  for (std::size_t i = 0; i < forces.size(); ++i) {
    if (model.coordinates[i].force) forces[i] += model.coordinates[i].force;
    forces[i] = forces[i] - damping[i] - holding[i] - guiding[i] + pushing[i] + rubbing[i];
  }

  std::vector<Expr> sides;
  if (model.hamiltonian) {
    const std::vector<Expr> rates = gradient(model.hamiltonian, momenta);
    for (std::size_t i = 0; i < forces.size(); ++i) {
      sides.insert(sides.end(), {velocities[i], rates[i], graph.rate(momenta[i]), forces[i]});
    }
    return sides;
  }
  // d/dt ∂L/∂v is split: the mass matrix times the accelerations stays on the left.
  const std::vector<Expr> impetus = gradient(model.lagrangian, velocities);
  const std::vector<Expr> inertia = directionalDerivatives(impetus, velocities, accelerations);
  positions.push_back(graph.time());
  velocities.push_back(graph.constant(1));
  const std::vector<Expr> carried = directionalDerivatives(impetus, positions, velocities);
  for (std::size_t i = 0; i < forces.size(); ++i)
    sides.insert(sides.end(), {inertia[i], forces[i] - carried[i]});
  return sides;
}

}  // namespace

DerivedEquation derivedEquation(std::string label, const Printed& left, const Printed& right) {
  Printed whole = left + Printed{" = ", " = "} + right;
  return {std::move(label), std::move(whole.text), std::move(whole.latex)};
}

DerivationSection sectionOfDefinitions(std::string title, const std::vector<Listing::Definition>& all) {
  DerivationSection section{std::move(title)};
  for (const auto& [name, value] : all) section.equations.push_back(derivedEquation("", name, value));
  return section;
}

std::vector<DerivationSection> derive(const Model& model) {
  std::vector<Expr> expressions{model.hamiltonian ? model.hamiltonian : model.lagrangian};
  if (model.dissipation) expressions.push_back(model.dissipation);
  for (const Constraint& constraint : model.holonomic) expressions.push_back(constraint.expression);
  for (const Constraint& constraint : model.nonholonomic) expressions.push_back(constraint.expression);
  const std::vector<ContactTerm> contacts = contactTerms(model);
  for (const ContactTerm& term : contacts) expressions.push_back(term.measure);
  const NamedExprs coefficients = contactCoefficients(model);
  for (const auto& [name, value] : coefficients) expressions.push_back(value);
  for (const Parameter& parameter : model.parameters) expressions.push_back(parameter.definition);
  const std::size_t firstDerived = expressions.size();
  const std::vector<Expr> sides = sidesOfMotion(model, contacts);
  expressions.insert(expressions.end(), sides.begin(), sides.end());
  const Listing listing = printExpressions(expressions, model.scope->definitions(), firstDerived);

  auto next = listing.expressions.begin();
  DerivationSection energies{model.hamiltonian ? "Hamiltonian" : "Lagrangian"};
  energies.equations.push_back(derivedEquation(
      "", model.hamiltonian ? Printed{"H", "\\mathcal{H}"} : Printed{"L", "\\mathcal{L}"}, *next++));
  DerivationSection dissipation{"Dissipation function"};
  if (model.dissipation) dissipation.equations.push_back(derivedEquation("", {"D", "\\mathcal{D}"}, *next++));
  const auto constraints = [&](std::string title, const std::vector<Constraint>& all) {
    DerivationSection section{std::move(title)};
    for (const Constraint& one : all)
      section.equations.push_back(derivedEquation(one.name, *next++, printNumber(0)));
    return section;
  };
  DerivationSection holonomic = constraints("Holonomic constraints", model.holonomic);
  DerivationSection nonholonomic = constraints("Nonholonomic constraints", model.nonholonomic);
  DerivationSection gaps{"Gaps, each with a normal force that is at least 0, and 0 while it is open"};
  DerivationSection slips{"Slips, each opposed by a traction within the friction times the normal force"};
  for (const ContactTerm& term : contacts) {
    if (term.isGap) {
      const Printed whole = *next++ + Printed{" >= 0", " \\ge 0"};
      gaps.equations.push_back({term.label, whole.text, whole.latex});
    } else {
      slips.equations.push_back(derivedEquation("", printName(term.label), *next++));
    }
  }
  DerivationSection laws{"Restitution and friction"};
  for (const auto& [name, value] : coefficients)
    laws.equations.push_back(derivedEquation("", printName(name), *next++));
  DerivationSection parameters{"Parameters"};
  for (const Parameter& one : model.parameters) {
    parameters.equations.push_back(derivedEquation("", printName(one.name), *next++));
    if (one.unit.empty()) continue;
    parameters.equations.back().text += "  [" + one.unit + "]";
    parameters.equations.back().latex += "\\ \\text{" + escapeLatex(one.unit) + "}";
  }
  DerivationSection motion{"Equations of motion"};
  for (const Coordinate& coordinate : model.coordinates) {
    for (int i = 0; i < (model.hamiltonian ? 2 : 1); ++i, next += 2) {
      motion.equations.push_back(derivedEquation(coordinate.name, next[0], next[1]));
    }
  }

  std::vector<DerivationSection> sections{std::move(parameters),
                                          sectionOfDefinitions("Definitions", listing.named),
                                          std::move(energies),
                                          std::move(dissipation),
                                          std::move(holonomic),
                                          std::move(nonholonomic),
                                          std::move(gaps),
                                          std::move(slips),
                                          std::move(laws),
                                          std::move(motion),
                                          sectionOfDefinitions("Abbreviations", listing.shared)};
  std::erase_if(sections, [](const DerivationSection& section) { return section.equations.empty(); });
  return sections;
}

}  // namespace vinculum
