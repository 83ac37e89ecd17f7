#include "core/symbolic/calculus.h"

#include <cmath>
#include <functional>
#include <limits>
#include <numbers>
#include <numeric>

#include "core/symbolic/point_limits.h"
#include "core/symbolic/subgraph.h"

namespace vinculum {
namespace {

bool isPiecewiseConstant(Op op) {
  return op == Op::Sign || op == Op::Less || op == Op::LessEqual;
}
bool isChoice(Op op) {
  return op == Op::Select || op == Op::Min || op == Op::Max;
}

Expr select(Expr condition, Expr a, Expr b) {
  return apply(Op::Select, condition, a, b);
}

/// A Select, Min or Max as a condition and the operands that it chooses between.
struct Choice {
  Expr condition, taken, otherwise;

  explicit Choice(Expr node) {
    const int first = node.op() == Op::Select ? 1 : 0;
    taken = node.operand(first);
    otherwise = node.operand(first + 1);
    if (node.op() == Op::Select) condition = node.operand(0);
    if (node.op() == Op::Min) condition = apply(Op::Less, taken, otherwise);
    if (node.op() == Op::Max) condition = apply(Op::Less, otherwise, taken);
  }
};

/// `factor` times the derivative of a smooth node by one of its operands.
Expr chain(Expr factor, Expr node, int operand) {
  const Expr a = node.operand(0);
  const Expr b = operandCount(node.op()) > 1 ? node.operand(1) : Expr();
  switch (node.op()) {
    case Op::Negate: return -factor;
    case Op::Sqrt: return 0.5 * factor / node;
    case Op::Abs: return factor * apply(Op::Sign, a);
    case Op::Sin: return factor * cos(a);
    case Op::Cos: return -(factor * sin(a));
    case Op::Tan: return factor * (1 + square(node));
    case Op::Asin: return factor / sqrt(1 - square(a));
    case Op::Acos: return -(factor / sqrt(1 - square(a)));
    case Op::Atan: return factor / (1 + square(a));
    case Op::Sinh: return factor * apply(Op::Cosh, a);
    case Op::Cosh: return factor * apply(Op::Sinh, a);
    case Op::Tanh: return factor * (1 - square(node));
    case Op::Exp: return factor * node;
    case Op::Log: return factor / a;
    case Op::Erf: return factor * (2 * std::numbers::inv_sqrtpi * apply(Op::Exp, -square(a)));
    case Op::Add: return factor;
    case Op::Subtract: return operand == 0 ? factor : -factor;
    case Op::Multiply: return factor * (operand == 0 ? b : a);
    case Op::Divide: return operand == 0 ? factor / b : -(factor / b * node);
    case Op::Power:
      return factor * (operand == 0 ? b * apply(Op::Power, a, b - 1) : node * apply(Op::Log, a));
    case Op::Atan2: return factor * (operand == 0 ? b : -a) / (square(a) + square(b));
    default: return node.graph().constant(0);
  }
}

/// Keeps a rate that is 0 on one branch at 0, although the node's derivative may be infinite there:
/// max(0, x)^1.5, twice differentiated.
Expr chainWithinBranch(Expr rate, Expr node, int operand) {
  if (rate.op() != Op::Select || !(rate.operand(1).isZero() || rate.operand(2).isZero())) {
    return chain(rate, node, operand);
  }
  return select(rate.operand(0), chain(rate.operand(1), node, operand),
                chain(rate.operand(2), node, operand));
}

/// Fills in the rates of all operations, given those of the variables (empty means 0).
void propagateRates(const Subgraph& nodes, std::vector<Expr>& rates) {
  for (int at = 0; at < nodes.size(); ++at) {
    if (rates[at]) continue;
    const Expr node = nodes[at];
    const auto rateOf = [&](Expr operand) { return rates[nodes.position(operand)]; };
    Expr rate = node.graph().constant(0);
    if (isChoice(node.op())) {
      const Choice choice(node);
      rate = select(choice.condition, rateOf(choice.taken), rateOf(choice.otherwise));
    } else if (node.op() == Op::Multiply && node.operand(0) == node.operand(1)) {
      rate = 2 * chainWithinBranch(rateOf(node.operand(0)), node, 0);
    } else {
      for (int i = 0; i < operandCount(node.op()); ++i) {
        const Expr inner = rateOf(node.operand(i));
        if (!inner.isZero()) rate += chainWithinBranch(inner, node, i);
      }
    }
    rates[at] = rate;
  }
}

/// Reverse sweeps over the nodes that depend on the variables.
class ReverseSweep {
public:
  ReverseSweep(std::span<const Expr> functions, std::span<const Expr> variables)
      : nodes_(functions), adjoints_(nodes_.size()), queued_(nodes_.size(), false) {
    std::vector<int> indices(variables.size());
    std::iota(indices.begin(), indices.end(), 0);
    columns_ = nodes_.scatter<int>(variables, indices, -1);
    active_.resize(nodes_.size());
    for (int at = 0; at < nodes_.size(); ++at) {
      const Expr node = nodes_[at];
      bool active = columns_[at] >= 0;
      if (!isPiecewiseConstant(node.op())) {
        for (int i = 0; i < operandCount(node.op()); ++i) active |= active_[nodes_.position(node.operand(i))];
      }
      active_[at] = active;
    }
  }

  /// The derivatives that are not zero, as (index of the variable, derivative), ascending.
  const std::vector<std::pair<int, Expr>>& differentiate(Expr function) {
    row_.clear();
    if (!isActive(function)) return row_;
    accumulate(function, {function.graph().constant(1), {}});
    while (!pending_.empty()) {
      std::pop_heap(pending_.begin(), pending_.end());
      const int at = pending_.back();
      pending_.pop_back();
      queued_[at] = false;
      const Adjoint adjoint = adjoints_[at];
      if (columns_[at] < 0) {
        passOn(nodes_[at], adjoint);
      } else if (const Expr value = adjoint.everywhere(); !value.isZero()) {
        row_.emplace_back(columns_[at], value);
      }
    }
    std::sort(row_.begin(), row_.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    return row_;
  }

private:
  /// An adjoint counts only where its guard holds (always, if that is empty). Applying the guard last keeps
  /// the NaN of an untaken branch, as in if(x > 0, sqrt(x), 0), out of the result.
  struct Adjoint {
    Expr value, guard;

    Expr everywhere() const { return guard ? select(guard, value, value.graph().constant(0)) : value; }
  };

  bool isActive(Expr node) const { return active_[nodes_.position(node)]; }

  void passOn(Expr node, const Adjoint& adjoint) {
    if (isChoice(node.op())) {
      const Choice choice(node);
      const Expr never = node.graph().constant(0);
      const Expr outer = adjoint.guard ? adjoint.guard : node.graph().constant(1);
      accumulate(choice.taken, {adjoint.value, select(choice.condition, outer, never)});
      accumulate(choice.otherwise, {adjoint.value, select(choice.condition, never, outer)});
    } else if (node.op() == Op::Multiply && node.operand(0) == node.operand(1)) {
      accumulate(node.operand(0), {2 * adjoint.value * node.operand(0), adjoint.guard});
    } else {
      for (int i = 0; i < operandCount(node.op()); ++i) {
        if (isActive(node.operand(i)))
          accumulate(node.operand(i), {chain(adjoint.value, node, i), adjoint.guard});
      }
    }
  }

  void accumulate(Expr node, const Adjoint& term) {
    const int at = nodes_.position(node);
    if (!active_[at]) return;
    Adjoint& sum = adjoints_[at];
    if (!queued_[at]) {
      queued_[at] = true;
      pending_.push_back(at);
      std::push_heap(pending_.begin(), pending_.end());
      sum = term;
    } else if (sum.guard == term.guard) {
      sum.value += term.value;
    } else {
      const bool guarded = sum.guard && term.guard;
      sum = {sum.everywhere() + term.everywhere(),
             guarded ? select(sum.guard, node.graph().constant(1), term.guard) : Expr()};
    }
  }

  Subgraph nodes_;
  std::vector<int> columns_;
  std::vector<bool> active_;
  std::vector<Adjoint> adjoints_;
  std::vector<bool> queued_;
  std::vector<int> pending_;  // a heap, so that a node comes after all its users
  std::vector<std::pair<int, Expr>> row_;
};

}  // namespace

std::vector<Expr> gradient(Expr function, std::span<const Expr> variables) {
  std::vector<Expr> result(variables.size(), function.graph().constant(0));
  ReverseSweep sweep({&function, 1}, variables);
  for (const auto& [column, value] : sweep.differentiate(function)) result[column] = value;
  return result;
}

SparseExprs jacobian(std::span<const Expr> functions, std::span<const Expr> variables) {
  SparseExprs result;
  ReverseSweep sweep(functions, variables);
  for (std::size_t row = 0; row < functions.size(); ++row) {
    for (const auto& [column, value] : sweep.differentiate(functions[row])) {
      result.rows.push_back(static_cast<int>(row));
      result.columns.push_back(column);
      result.values.push_back(value);
    }
  }
  return result;
}

std::vector<Expr> directionalDerivatives(std::span<const Expr> functions, std::span<const Expr> variables,
                                         std::span<const Expr> rates) {
  const Subgraph nodes(functions);
  std::vector<Expr> work = nodes.scatter(variables, rates);
  propagateRates(nodes, work);
  return nodes.gather(functions, work);
}

std::vector<Expr> timeDerivatives(std::span<const Expr> functions) {
  const Subgraph nodes(functions);
  std::vector<Expr> work(nodes.size());
  for (int at = 0; at < nodes.size(); ++at) {
    if (nodes[at].op() == Op::Variable) work[at] = nodes[at].graph().rate(nodes[at]);
  }
  propagateRates(nodes, work);
  return nodes.gather(functions, work);
}

Expr timeDerivative(Expr function) {
  return timeDerivatives({&function, 1}).front();
}

std::vector<Expr> substitute(std::span<const Expr> functions, std::span<const Expr> from,
                             std::span<const Expr> to) {
  const Subgraph nodes(functions);
  std::vector<Expr> work = nodes.scatter(from, to);
  for (int at = 0; at < nodes.size(); ++at) {
    if (work[at]) continue;
    const Expr node = nodes[at];
    std::array<Expr, 3> operands;
    bool changed = false;
    for (int i = 0; i < operandCount(node.op()); ++i) {
      operands[i] = work[nodes.position(node.operand(i))];
      changed |= operands[i] != node.operand(i);
    }
    work[at] = changed ? apply(node.op(), operands[0], operands[1], operands[2]) : node;
  }
  return nodes.gather(functions, work);
}

Expr substitute(Expr function, std::span<const Expr> from, std::span<const Expr> to) {
  return substitute({&function, 1}, from, to).front();
}

std::vector<Expr> variablesOf(std::span<const Expr> functions) {
  const Subgraph nodes(functions);
  std::vector<Expr> variables;
  for (int at = 0; at < nodes.size(); ++at) {
    if (nodes[at].op() == Op::Variable) variables.push_back(nodes[at]);
  }
  return variables;
}

std::vector<Expr> variablesOf(Expr function) {
  return variablesOf({&function, 1});
}

bool dependsOn(std::span<const Expr> functions, std::span<const Expr> variables) {
  const Subgraph nodes(functions);
  return std::any_of(variables.begin(), variables.end(), [&](Expr one) { return nodes.position(one) >= 0; });
}

std::vector<double> evaluate(std::span<const Expr> functions, std::span<const Expr> variables,
                             std::span<const double> values) {
  const Subgraph nodes(functions);
  std::vector<double> work = nodes.scatter(variables, values, std::numeric_limits<double>::quiet_NaN());
  for (int at = 0; at < nodes.size(); ++at) {
    const Expr node = nodes[at];
    if (node.op() == Op::Variable) continue;
    std::array<double, 3> operands{node.isConstant() ? node.value() : 0};
    for (int i = 0; i < operandCount(node.op()); ++i) operands[i] = work[nodes.position(node.operand(i))];
    work[at] = applyOp(node.op(), operands[0], operands[1], operands[2]);
  }
  std::vector<double> results = nodes.gather(functions, work);
  // As on a tape, 0/0 takes its limit and an overflow is undone. Parameters stand still, so they go last.
  const auto isFaulty = [](double value) { return !std::isfinite(value); };
  if (std::ranges::none_of(results, isFaulty)) return results;
  std::vector<Expr> inputs = variablesOf(functions);
  const auto moving =
      std::stable_partition(inputs.begin(), inputs.end(), std::not_fn(&Expr::isFixed)) - inputs.begin();
  const std::vector<PointLimit> limits =
      limitsAtSingularity(FlatExpressions(functions, inputs), nodes.gather(inputs, work), moving);
  for (std::size_t i = 0; i < results.size(); ++i) {
    if (isFaulty(results[i]) && limits[i].kind == PointLimit::Single) results[i] = limits[i].value;
  }
  return results;
}

}  // namespace vinculum
