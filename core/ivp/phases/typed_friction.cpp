#include "core/ivp/phases/typed_friction.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/ivp/dae/switches.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"
#include "core/symbolic/subgraph.h"

namespace vinculum {
namespace {

using SlipKey = std::vector<std::uint32_t>;

constexpr std::size_t mostSlipComponents = 3;

bool compares(Op op) {
  return op == Op::Less || op == Op::LessEqual;
}

SlipKey keyOf(const std::vector<Expr>& slip) {
  SlipKey key;
  for (const Expr component : slip) key.push_back(component.id());
  return key;
}

/// Which operand of a product, or the numerator of a quotient, alone has speeds in it; else -1.
int varyingFactorOf(const Speeds& speeds, Expr node) {
  if (node.op() != Op::Multiply && node.op() != Op::Divide) return -1;
  const bool first = speeds.areIn(node.operand(0)), second = speeds.areIn(node.operand(1));
  return first == second || (second && node.op() == Op::Divide) ? -1 : first ? 0 : 1;
}

/// The components, in one form and order, of the vector whose length or squared length a node is; else none.
std::vector<Expr> componentsOf(const Speeds& speeds, Expr node) {
  while (node.op() == Op::Abs && (node.operand(0).op() == Op::Abs || node.operand(0).op() == Op::Sqrt))
    node = node.operand(0);
  std::vector<Expr> components;
  const auto add = [&](Expr component, Expr weight) {
    normalise(component);
    components.push_back(sqrt(weight) * component);
  };
  const Expr one = node.graph().constant(1);
  std::vector<std::pair<Expr, Expr>> terms;  // each with its factor
  if (node.op() == Op::Abs) {
    add(node.operand(0), one);
  } else {
    terms.emplace_back(node.op() == Op::Sqrt ? node.operand(0) : node, one);
  }
  while (!terms.empty()) {
    const auto [term, weight] = terms.back();
    terms.pop_back();
    const Op op = term.op();
    if (op != Op::Add && op != Op::Multiply && op != Op::Divide) return {};
    const Expr a = term.operand(0), b = term.operand(1);
    if (op == Op::Add) {
      terms.insert(terms.end(), {{a, weight}, {b, weight}});
    } else if (op == Op::Multiply && a == b && speeds.areIn(a)) {
      add(a, weight);
    } else if (const int varying = varyingFactorOf(speeds, term); node.op() == Op::Sqrt && varying >= 0) {
      terms.emplace_back(term.operand(varying), apply(op, weight, term.operand(1 - varying)));
    } else {
      return {};
    }
    if (components.size() + terms.size() > mostSlipComponents) return {};
  }
  std::ranges::sort(components, {}, &Expr::id);
  return components;
}

std::vector<Expr> componentsOfLength(const Speeds& speeds, Expr node) {
  return node.op() == Op::Abs || node.op() == Op::Sqrt ? componentsOf(speeds, node) : std::vector<Expr>();
}

/// The vector that a comparison tests for being 0 (by <=) or not (by <); else none.
std::vector<Expr> testedForZero(const Speeds& speeds, Expr node) {
  const int length = node.op() == Op::Less ? 1 : 0;
  return compares(node.op()) && node.operand(1 - length).isZero() ? componentsOf(speeds, node.operand(length))
                                                                  : std::vector<Expr>();
}

/// The function, in its one form, at whose zero a sign or a comparison jumps; and whether that form has the
/// same sign as the sign's argument or as left minus right.
std::pair<Expr, double> switchOfJump(Expr node) {
  Expr function = node.op() == Op::Sign ? node.operand(0) : node.operand(0) - node.operand(1);
  const double sign = normalise(function);
  return {function, sign};
}

Expr reversed(Expr slip) {
  return slip.op() == Op::Subtract ? slip.operand(1) - slip.operand(0) : -slip;
}

/// Whether some expression has a root, a power or a logarithm that varies, which may have no value past a 0.
bool hasRoots(std::span<const Expr> functions) {
  const Subgraph nodes(functions);
  for (int at = 0; at < nodes.size(); ++at) {
    const Op op = nodes[at].op();
    if (!nodes[at].isFixed() && (op == Op::Sqrt || op == Op::Power || op == Op::Log)) return true;
  }
  return false;
}

/// Whether some expression rises from a slip of 0 with an infinite slope, and so can stop it in a finite
/// time.
bool hasCusp(const Speeds& speeds, std::span<const Expr> functions, Expr slip) {
  const Subgraph nodes(functions);
  for (int at = 0; at < nodes.size(); ++at) {
    const Expr node = nodes[at];
    const bool isRoot =
        node.op() == Op::Sqrt ||
        (node.op() == Op::Power && !(node.operand(1).isConstant() && node.operand(1).value() >= 1));
    if (isRoot && componentsOfLength(speeds, node.operand(0)) == std::vector{slip}) return true;
  }
  return false;
}

/// Whether the expressions are 0 wherever the slip is, as far as their form shows.
bool vanishWith(const Speeds& speeds, std::span<const Expr> functions, const std::vector<Expr>& slip) {
  std::vector<Expr> from, to;
  for (Expr component : slip) {
    while (varyingFactorOf(speeds, component) >= 0)
      component = component.operand(varyingFactorOf(speeds, component));
    const Expr zero = component.graph().constant(0);
    from.insert(from.end(), {component, reversed(component)});
    to.insert(to.end(), {zero, zero});
    if (component.op() != Op::Subtract) continue;
    const int varying = component.operand(1).isFixed() ? 0 : 1;
    from.push_back(component.operand(varying));
    to.push_back(component.operand(1 - varying));
  }
  return std::ranges::all_of(substitute(functions, from, to), &Expr::isZero);
}

}  // namespace

/// One pass over some expressions, operands first.
class TypedFrictions::Lifting {
public:
  Lifting(const TypedFrictions& owner, std::span<const Expr> functions, const std::vector<bool>& wanted,
          std::span<const Expr> isStuck)
      : owner_(owner), isStuck_(isStuck), nodes_(functions), forms_(nodes_.size()) {
    for (int index = 0; index < std::ssize(owner.frictions_); ++index) {
      if (wanted[index]) indices_[keyOf(owner.frictions_[index].slip)] = index;
    }
    seedQuotients();
    for (int at = 0; at < nodes_.size(); ++at) lift(nodes_[at], forms_[at]);
  }

  Expr of(Expr node) const { return formOf(node).value; }
  Expr resultOf(Expr node) const { return formOf(node).sharp; }

private:
  struct Form {
    Expr value;
    Expr sharp;  // as a result
    /// The node over the length of a friction's slip, where that cancels.
    std::map<int, Expr> quotients;
    /// The node is numerator/length + remainder, and waits for a factor that cancels the length.
    int waitsFor = -1;
    Expr numerator, remainder;
    bool isBlend = false;  // a condition that may lie between false and true
  };

  const Form& formOf(Expr node) const { return forms_[nodes_.position(node)]; }
  const TypedFriction& friction(int index) const { return owner_.frictions_[index]; }
  int indexOf(const std::vector<Expr>& slip) const {
    const auto found = indices_.find(keyOf(slip));
    return found != indices_.end() ? found->second : -1;
  }

  void seedQuotients() {
    for (int at = 0; at < nodes_.size(); ++at) {
      const Expr length = nodes_[at].op() == Op::Divide ? nodes_[at].operand(1) : Expr();
      const int index = length ? indexOf(componentsOfLength(owner_.speeds_, length)) : -1;
      if (index < 0) continue;
      const auto seed = [&](Expr node, Expr quotient) {
        if (const int place = nodes_.position(node); place >= 0) forms_[place].quotients[index] = quotient;
      };
      seed(length, length.graph().constant(1));
      for (std::size_t i = 0; i < friction(index).slip.size(); ++i) {
        Expr component = friction(index).slip[i], share = friction(index).share[i];
        while (true) {
          seed(component, share);
          seed(reversed(component), -share);
          const int varying = varyingFactorOf(owner_.speeds_, component);
          if (varying < 0) break;
          share = apply(component.op() == Op::Multiply ? Op::Divide : Op::Multiply, share,
                        component.operand(1 - varying));
          component = component.operand(varying);
        }
      }
    }
  }

  void lift(Expr node, Form& form) {
    const Op op = node.op();
    std::array<Expr, 3> values, sharps;
    bool changed = false;
    for (int i = 0; i < operandCount(op); ++i) {
      const Form& operand = formOf(node.operand(i));
      values[i] = operand.value;
      sharps[i] = operand.sharp;
      changed = changed || operand.value != node.operand(i) || operand.sharp != node.operand(i);
      form.isBlend = form.isBlend || (operand.isBlend && !(op == Op::Sign || compares(op)));
    }
    form.value = changed ? apply(op, values[0], values[1], values[2]) : node;
    form.sharp = sharps == values ? form.value : apply(op, sharps[0], sharps[1], sharps[2]);
    if (node.isFixed()) return;
    if (op == Op::Sign || compares(op)) return liftJump(node, form);
    if (op == Op::Select && formOf(node.operand(0)).isBlend) form.value = blend(node);
    if (operandCount(op) == 2 || op == Op::Negate) cancelLengths(node, form);
    if (isStuck_.empty() || owner_.inForces_.contains(node.id())) form.sharp = form.value;
  }

  void liftJump(Expr node, Form& form) const {
    const Op op = node.op();
    int index = indexOf(testedForZero(owner_.speeds_, node));
    if (index >= 0) {
      if (friction(index).isKink) return;
      form.value = op == Op::Less ? 1 - friction(index).atRest : friction(index).atRest;
    } else {
      const auto [function, sign] = switchOfJump(node);
      index = indexOf({function});
      if (index < 0) return;
      const Expr share = sign * friction(index).share[0];
      form.value = op == Op::Sign ? share : 0.5 * (1 - share);
    }
    form.isBlend = op != Op::Sign;
    form.sharp =
        isStuck_.empty() || op == Op::Sign
            ? form.value
            : apply(Op::Select, isStuck_[index], node.graph().constant(op == Op::Less ? 0 : 1), node);
  }

  Expr blend(Expr choice) const {
    const Expr test = choice.operand(0);
    Expr weight = of(test);
    std::array branches{of(choice.operand(1)), of(choice.operand(2))};
    if (!compares(test.op())) {
      weight = apply(Op::Min, apply(Op::Abs, weight), test.graph().constant(1));
    } else if (testedForZero(owner_.speeds_, test).empty() && hasRoots(branches)) {
      // Each branch is evaluated a little past its end, too.
      const auto [function, sign] = switchOfJump(test);
      for (const int i : {0, 1}) {
        const Expr own =
            apply((sign > 0) == (i == 0) ? Op::Min : Op::Max, function, test.graph().constant(0));
        branches[i] =
            substitute(branches[i], std::array{function, reversed(function)}, std::array{own, -own});
      }
    }
    return weight * branches[0] + (1 - weight) * branches[1];
  }

  /// Finds slip/|slip| however the factors are grouped.
  void cancelLengths(Expr node, Form& form) const {
    const Op op = node.op();
    const Form& a = formOf(node.operand(0));
    const Form& b = op == Op::Negate ? a : formOf(node.operand(1));
    const Expr zero = node.graph().constant(0);
    const auto wait = [&](int index, Expr numerator, Expr remainder) {
      form.waitsFor = index;
      form.numerator = numerator;
      form.remainder = remainder;
    };
    if (op == Op::Add || op == Op::Subtract || op == Op::Negate) {
      for (const auto& [index, quotient] : a.quotients) {
        if (b.quotients.contains(index))
          form.quotients.try_emplace(index, apply(op, quotient, b.quotients.at(index)));
      }
      const int index = std::max(a.waitsFor, b.waitsFor);
      const auto numerator = [&](const Form& term) { return term.waitsFor == index ? term.numerator : zero; };
      const auto remainder = [&](const Form& term) {
        return term.waitsFor == index ? term.remainder : term.value;
      };
      if (index >= 0)
        wait(index, apply(op, numerator(a), numerator(b)), apply(op, remainder(a), remainder(b)));
      return;
    }
    if (op != Op::Multiply && op != Op::Divide) return;
    if (const int index =
            op == Op::Divide ? indexOf(componentsOfLength(owner_.speeds_, node.operand(1))) : -1;
        index >= 0) {
      if (!a.quotients.contains(index)) return wait(index, a.value, zero);
      form.value = form.sharp = a.quotients.at(index);
      return;
    }
    for (const auto& [first, second] : {std::pair(&a, &b), std::pair(&b, &a)}) {
      for (const auto& [index, quotient] : first->quotients)
        form.quotients.try_emplace(index, apply(op, quotient, second->value));
      if (first->waitsFor >= 0 && op == Op::Multiply && second->quotients.contains(first->waitsFor)) {
        form.value = form.sharp =
            first->numerator * second->quotients.at(first->waitsFor) + first->remainder * second->value;
        form.waitsFor = -1;
        return;
      }
      if (first->waitsFor >= 0)
        wait(first->waitsFor, apply(op, first->numerator, second->value),
             apply(op, first->remainder, second->value));
      if (op == Op::Divide) return;
    }
  }

  const TypedFrictions& owner_;
  const std::span<const Expr> isStuck_;
  const Subgraph nodes_;
  std::vector<Form> forms_;
  std::map<SlipKey, int> indices_;
};

Speeds::Speeds(const std::vector<Expr>& z) {
  for (const Expr variable : z) z_.insert(variable.id());
}

bool Speeds::areIn(Expr expression) const {
  for (auto id = static_cast<std::uint32_t>(known_.size()); id <= expression.id(); ++id) {
    const Expr node(&expression.graph(), id);
    bool found = node.op() == Op::Variable && z_.contains(id);
    for (int i = 0; i < operandCount(node.op()); ++i) found = found || known_[node.operand(i).id()];
    known_.push_back(found);
  }
  return known_[expression.id()];
}

TypedFrictions::TypedFrictions(const MixedDae& dae) : speeds_(dae.z) {
  findCandidates(dae);
  if (!frictions_.empty()) keepThoseThatJump(dae);
}

void TypedFrictions::findCandidates(const MixedDae& dae) {
  enum Use : unsigned char { Position = 1, Velocity = 2, Multiplier = 4 };
  const Subgraph nodes(dae.f);
  std::vector<unsigned char> uses(nodes.size(), 0);
  for (const auto& [variables, use] : {std::pair(&dae.y, Position), std::pair(&dae.z, Velocity),
                                       std::pair(&dae.lambda, Multiplier), std::pair(&dae.psi, Multiplier)}) {
    for (const Expr variable : *variables) {
      if (const int at = nodes.position(variable); at >= 0) uses[at] = use;
    }
  }
  std::set<SlipKey> known, tested;
  for (int at = 0; at < nodes.size(); ++at) {
    const Expr node = nodes[at];
    const Op op = node.op();
    unsigned char use = 0;
    for (int i = op == Op::Select ? 1 : 0; i < operandCount(op); ++i)
      use |= uses[nodes.position(node.operand(i))];
    std::vector<Expr> slip;
    if (op == Op::Sign || compares(op)) {
      if (const std::vector<Expr> zero = testedForZero(speeds_, node); !zero.empty()) {
        if ((use & Velocity) != 0 && zero.size() == 1) tested.insert(keyOf(zero));
      } else if (use != 0) {
        slip = {switchOfJump(node).first};
      }
    } else {
      uses[at] |= use;
      if (op == Op::Divide) use = uses[nodes.position(node.operand(1))];
      if (op == Op::Divide && (use & Velocity) != 0) slip = componentsOfLength(speeds_, node.operand(1));
    }
    if (slip.empty() || (use & Multiplier) != 0 || !known.insert(keyOf(slip)).second) continue;
    frictions_.push_back({slip, (use & Velocity) == 0, newVariables(node.graph(), slip.size(), "share"),
                          node.graph().variable("at rest")});
  }
  hasLoneEquality_ = !std::ranges::includes(known, tested);
  for (int at = 0; at < nodes.size() && !frictions_.empty(); ++at) inForces_.insert(nodes[at].id());
}

void TypedFrictions::keepThoseThatJump(const MixedDae& dae) {
  std::vector<Expr> shares;
  std::vector<int> owners;
  for (int index = 0; index < std::ssize(frictions_); ++index) {
    shares.insert(shares.end(), frictions_[index].share.begin(), frictions_[index].share.end());
    owners.resize(shares.size(), index);
  }
  const SparseExprs slopes = jacobian(lifted(dae.f, std::vector(frictions_.size(), true)), shares);
  std::vector<std::vector<Expr>> jumps(frictions_.size());
  for (std::size_t e = 0; e < slopes.values.size(); ++e)
    jumps[owners[slopes.columns[e]]].push_back(slopes.values[e]);
  std::vector<TypedFriction> kept;
  for (std::size_t index = 0; index < frictions_.size(); ++index) {
    const TypedFriction& friction = frictions_[index];
    if (!vanishWith(speeds_, jumps[index], friction.slip) ||
        (!friction.isKink && hasCusp(speeds_, jumps[index], friction.slip[0])))
      kept.push_back(friction);
  }
  frictions_ = std::move(kept);
}

int TypedFrictions::indexOf(Expr slip) const {
  normalise(slip);
  const auto found = std::ranges::find(frictions_, std::vector{slip}, &TypedFriction::slip);
  return found != frictions_.end() ? static_cast<int>(found - frictions_.begin()) : -1;
}

std::vector<Expr> TypedFrictions::lifted(std::span<const Expr> functions,
                                         const std::vector<bool>& wanted) const {
  const Lifting lifting(*this, functions, wanted, {});
  std::vector<Expr> results;
  for (const Expr function : functions) results.push_back(lifting.of(function));
  return results;
}

std::vector<Expr> TypedFrictions::liftedResults(std::span<const Expr> functions,
                                                std::span<const Expr> isStuck) const {
  const Lifting lifting(*this, functions, std::vector(frictions_.size(), true), isStuck);
  std::vector<Expr> results;
  for (const Expr function : functions) results.push_back(lifting.resultOf(function));
  return results;
}

std::vector<Expr> slipDirection(const std::vector<Expr>& slip) {
  if (slip.size() == 1) return {apply(Op::Sign, slip[0])};
  Graph& graph = slip.front().graph();
  const Expr squared = dot(graph, slip, slip);
  const Expr length = sqrt(apply(Op::Select, squared, squared, graph.constant(1)));
  std::vector<Expr> direction;
  direction.reserve(slip.size());
  for (const Expr component : slip) direction.push_back(component / length);
  return direction;
}

}  // namespace vinculum
