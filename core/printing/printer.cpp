#include "core/printing/printer.h"

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <unordered_set>

#include "core/printing/terms.h"

namespace vinculum {
namespace {

using Names = std::unordered_map<std::uint32_t, std::string>;

// A part gets a name if it recurs and is larger than this, or is nested deeper than this.
constexpr int largestRepeated = 9;
constexpr int deepestInline = 14;
// Multiplying out is given up beyond these.
constexpr std::size_t mostNodes = 400, mostTerms = 120, longestCall = 200;

bool isSum(Expr node) {
  return node.op() == Op::Add || node.op() == Op::Subtract;
}
bool isProduct(Expr node) {
  return node.op() == Op::Multiply || node.op() == Op::Divide;
}
bool isSquare(Expr node) {
  return node.op() == Op::Multiply && node.operand(0) == node.operand(1);
}
bool isComparison(Expr node) {
  return node.op() == Op::Less || node.op() == Op::LessEqual;
}

// The nodes of the roots, ascending, down to those where `stops` says; none if there are too many.
template <class Stops>
std::vector<Expr> nodesOf(std::span<const Expr> roots, const Stops& stops, std::size_t limit = SIZE_MAX) {
  std::unordered_set<std::uint32_t> seen;
  std::vector<Expr> nodes;
  const auto reach = [&](Expr node) {
    if (seen.insert(node.id()).second) nodes.push_back(node);
  };
  for (const Expr root : roots) reach(root);
  for (std::size_t next = 0; next < nodes.size(); ++next) {
    if (nodes.size() > limit) return {};
    const Expr node = nodes[next];
    for (int i = 0; i < operandCount(node.op()) && !stops(node); ++i) reach(node.operand(i));
  }
  std::sort(nodes.begin(), nodes.end(), [](Expr a, Expr b) { return a.id() < b.id(); });
  return nodes;
}

Term symbolFor(Algebra& algebra, Expr node, const std::string* name) {
  if (name != nullptr) return algebra.symbol(printName(*name), node.isFixed() ? 0 : 1);
  const VariableInfo& info = node.graph().info(node);
  const int rank = node.isFixed() ? 0 : info.name.starts_with("lambda(") ? 4 : 1 + info.order;
  return algebra.symbol(printName(info.name, info.order), rank);
}

// Any operation but + - * /. The language has comparisons only as the first part of an if.
template <class SumOf>
Term callFor(Algebra& algebra, Expr node, const SumOf& sumOf) {
  std::vector<Terms> arguments;
  if (node.op() != Op::Select && !isComparison(node)) {
    for (int i = 0; i < operandCount(node.op()); ++i) arguments.push_back(sumOf(node.operand(i)));
    return algebra.call(node.op(), arguments);
  }
  const Expr test = isComparison(node) ? node : node.operand(0);
  if (isComparison(test)) {
    arguments = {sumOf(test.operand(0)), sumOf(test.operand(1))};
  } else {
    arguments = {{}, {algebra.call(Op::Abs, {sumOf(test)})}};
  }
  arguments.push_back(test == node ? Terms{Term()} : sumOf(node.operand(1)));
  arguments.push_back(test == node ? Terms() : sumOf(node.operand(2)));
  return algebra.call(Op::Select, arguments, isComparison(test) ? test.op() : Op::Less);
}

// Keeps an expression's own structure. It recurses only as far as the nearest named part.
class Factored {
public:
  Factored(Algebra& algebra, const Names& given, const std::vector<Expr>& nodes, std::span<const Expr> roots,
           const std::string& stem)
      : algebra_(algebra), given_(given) {
    struct Measure {
      int uses = 0, size = 1, depth = 0;
    };
    std::unordered_map<std::uint32_t, Measure> measures;
    const auto distinctOperands = [](Expr node) { return isSquare(node) ? 1 : operandCount(node.op()); };
    for (const Expr root : roots) ++measures[root.id()].uses;
    for (const Expr node : nodes) {
      for (int i = 0; i < distinctOperands(node); ++i) ++measures[node.operand(i).id()].uses;
    }
    for (const Expr node : nodes) {
      Measure& own = measures[node.id()];
      for (int i = 0; i < distinctOperands(node); ++i) {
        const Expr operand = node.operand(i);
        const bool continues =
            (isSum(node) && isSum(operand)) || (isProduct(node) && isProduct(operand) && !isSquare(node));
        own.size = std::min(own.size + measures[operand.id()].size, largestRepeated + 1);
        own.depth = std::max(own.depth, measures[operand.id()].depth + (continues ? 0 : 1));
      }
      const bool recurs = own.uses > 1 && own.size > largestRepeated && !isComparison(node);
      if (!given_.contains(node.id()) && (recurs || own.depth > deepestInline)) {
        made_[node.id()] = stem + std::to_string(made_.size() + 1);
      }
      if (nameOf(node) != nullptr) own = {};
    }
  }

  const std::string* nameOf(Expr node) const {
    if (const auto found = given_.find(node.id()); found != given_.end()) return &found->second;
    const auto found = made_.find(node.id());
    return found != made_.end() ? &found->second : nullptr;
  }

  /// `defining` opens the root even though it has a name.
  Terms sumOf(Expr root, bool defining = false) {
    Terms sum;
    for (std::vector<std::pair<Expr, double>> pending{{root, 1}}; !pending.empty(); defining = false) {
      const auto [node, sign] = pending.back();
      pending.pop_back();
      if (isSum(node) && (defining || nameOf(node) == nullptr)) {
        pending.emplace_back(node.operand(1), node.op() == Op::Add ? sign : -sign);
        pending.emplace_back(node.operand(0), sign);
        continue;
      }
      for (Term& term : algebra_.opened(product({sign}, productOf(node, defining))))
        sum.push_back(std::move(term));
    }
    return collected(std::move(sum));
  }

private:
  Term productOf(Expr root, bool defining) {
    Term term;
    for (std::vector<std::pair<Expr, int>> pending{{root, 1}}; !pending.empty(); defining = false) {
      const auto [node, power] = pending.back();
      pending.pop_back();
      const std::string* name = defining ? nullptr : nameOf(node);
      if (name != nullptr || node.op() == Op::Variable) {
        term = product(std::move(term), symbolFor(algebra_, node, name), power);
      } else if (node.isConstant()) {
        term = product(std::move(term), {node.value()}, power);
      } else if (node.op() == Op::Negate) {
        term = product(std::move(term), {-1}, power);
        pending.emplace_back(node.operand(0), power);
      } else if (isProduct(node)) {
        if (!isSquare(node)) pending.emplace_back(node.operand(1), node.op() == Op::Divide ? -power : power);
        pending.emplace_back(node.operand(0), isSquare(node) ? 2 * power : power);
      } else {
        const Term factor = isSum(node)
                                ? algebra_.factor(sumOf(node))
                                : callFor(algebra_, node, [&](Expr operand) { return sumOf(operand); });
        term = product(std::move(term), factor, power);
      }
    }
    return term;
  }

  Algebra& algebra_;
  const Names& given_;
  Names made_;
};

// A small expression multiplied out, and the named parts that are still in it.
struct Expansion {
  Printed printed;
  std::vector<Expr> named;
};

Terms combined(Algebra& algebra, Op op, const Terms& a, const Terms& b) {
  Terms sum = op == Op::Add || op == Op::Subtract ? a : Terms();
  for (const Term& right : op == Op::Divide ? Terms{algebra.factor(b)} : b) {
    if (op == Op::Multiply || op == Op::Divide) {
      for (const Term& left : a) sum.push_back(product(left, right, op == Op::Divide ? -1 : 1));
    } else {
      sum.push_back(product({op == Op::Add ? 1.0 : -1.0}, right));
    }
  }
  return collected(std::move(sum));
}

std::optional<Expansion> multipliedOut(Algebra& algebra, Expr root, const Names& names, bool openNames) {
  const auto stays = [&](Expr node) { return names.contains(node.id()) && (!openNames || node.isFixed()); };
  const std::vector<Expr> nodes = nodesOf({&root, 1}, stays, mostNodes);
  if (nodes.empty()) return {};
  Expansion expansion;
  std::unordered_map<std::uint32_t, Terms> sums;
  for (const Expr node : nodes) {
    const auto operand = [&](int i) -> const Terms& { return sums[node.operand(i).id()]; };
    Terms& sum = sums[node.id()];
    if (stays(node) || node.op() == Op::Variable) {
      if (stays(node)) expansion.named.push_back(node);
      sum = {symbolFor(algebra, node, stays(node) ? &names.at(node.id()) : nullptr)};
    } else if (node.isConstant()) {
      sum = collected({{node.value()}});
    } else if (node.op() == Op::Negate) {
      sum = combined(algebra, node.op(), {}, operand(0));
    } else if (isSum(node) || isProduct(node)) {
      if (node.op() == Op::Multiply && operand(0).size() * operand(1).size() > 4 * mostTerms) return {};
      sum = combined(algebra, node.op(), operand(0), operand(1));
      if (node.op() == Op::Divide && algebra.print(operand(1)).text.size() > longestCall) return {};
    } else {
      sum = {
          callFor(algebra, node, [&](Expr argument) { return algebra.withFewerSines(sums[argument.id()]); })};
      if (algebra.print(sum).text.size() > longestCall) return {};
    }
    const auto isHuge = [](const Term& term) {
      return std::any_of(term.powers.begin(), term.powers.end(),
                         [](auto one) { return std::abs(one.second) > 99; });
    };
    if (sum.size() > mostTerms || std::any_of(sum.begin(), sum.end(), isHuge)) return {};
  }
  expansion.printed = algebra.print(algebra.gathered(algebra.withFewerSines(sums[root.id()])));
  return expansion;
}

std::optional<Expansion> expansionIfShorter(Algebra& algebra, Expr root, const Names& names) {
  std::optional<Expansion> best = multipliedOut(algebra, root, names, false);
  if (!best) return {};
  if (!best->named.empty()) {
    std::optional<Expansion> opened = multipliedOut(algebra, root, names, true);
    if (opened && opened->printed.text.size() < best->printed.text.size()) best = std::move(opened);
  }
  const std::vector<Expr> nodes = nodesOf({&root, 1}, [&](Expr node) { return names.contains(node.id()); });
  Algebra scratch;
  Factored factored(scratch, names, nodes, {&root, 1}, "u");
  std::size_t length = scratch.print(factored.sumOf(root)).text.size();
  for (const Expr node : nodes) {
    if (factored.nameOf(node) == nullptr || names.contains(node.id())) continue;
    length += 10 + scratch.print(factored.sumOf(node, true)).text.size();
  }
  // A flat sum is easier to read, so it may be a little longer.
  return 4 * best->printed.text.size() <= 5 * length ? best : std::nullopt;
}

// "u", unless the user has a u1 or the like.
std::string freeStem(const std::vector<Expr>& nodes, const NamedExprs& names) {
  std::unordered_set<std::string> taken;
  const auto take = [&](const std::string& name) {
    taken.insert(name.substr(0, name.find_first_of("0123456789[")));
  };
  for (const auto& named : names) take(named.first);
  for (const Expr node : nodes) {
    if (node.op() == Op::Variable) take(node.graph().info(node).name);
  }
  for (std::string stem = "u";; stem += 'u') {
    if (!taken.contains(stem)) return stem;
  }
}

}  // namespace

Listing printExpressions(std::span<const Expr> expressions, const NamedExprs& names,
                         std::size_t firstDerived) {
  Names given;
  for (const auto& [name, value] : names) {
    if (operandCount(value.op()) > 0) given.emplace(value.id(), name);
  }
  const auto never = [](Expr /*node*/) { return false; };
  const std::vector<Expr> all = nodesOf(expressions, never);
  Algebra algebra;
  for (const Expr node : all) {
    if (node.op() == Op::Variable)
      symbolFor(algebra, node, nullptr);  // so that factors come in the scene's order
  }

  Listing listing;
  listing.expressions.resize(expressions.size());
  std::vector<Expr> roots;
  for (std::size_t i = 0; i < expressions.size(); ++i) {
    auto expansion = i >= firstDerived ? expansionIfShorter(algebra, expressions[i], given) : std::nullopt;
    if (expansion) {
      listing.expressions[i] = std::move(expansion->printed);
      roots.insert(roots.end(), expansion->named.begin(), expansion->named.end());
    } else {
      roots.push_back(expressions[i]);
    }
  }

  const std::vector<Expr> nodes = nodesOf(roots, never);
  Factored factored(algebra, given, nodes, roots, freeStem(all, names));
  for (const Expr node : nodes) {
    if (const std::string* name = factored.nameOf(node)) {
      (given.contains(node.id()) ? listing.named : listing.shared)
          .push_back({printName(*name), algebra.print(factored.sumOf(node, true))});
    }
  }
  for (std::size_t i = 0; i < expressions.size(); ++i) {
    if (listing.expressions[i].empty())
      listing.expressions[i] = algebra.print(factored.sumOf(expressions[i]));
  }
  return listing;
}

}  // namespace vinculum
