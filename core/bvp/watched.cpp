#include "core/bvp/watched.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/symbolic/subgraph.h"

namespace vinculum::bvp {
namespace {

// A second difference of logarithms this small leaves room for no dip of a parabola between the samples, and
// for four widths of a Gaussian across them all.
constexpr double gentleBend = 0.4;
// In radians from one sample to the next.
constexpr double gentleTurn = 1;

// Roots, logarithms and sines show in any samples. They matter only inside a function that can hide.
std::vector<Watched> watchedOf(Expr node, bool isInside) {
  using enum Watched::Kind;
  if (node.isFixed() || operandCount(node.op()) == 0) return {};
  const Expr a = node.operand(0), b = operandCount(node.op()) > 1 ? node.operand(1) : Expr();
  switch (node.op()) {
    case Op::Abs:
    case Op::Sign: return {{a, Switch}};
    case Op::Min:
    case Op::Max:
    case Op::Less:
    case Op::LessEqual: return {{a - b, Switch}};
    case Op::Exp:
    case Op::Sinh:
    case Op::Cosh:
    case Op::Tanh:
    case Op::Erf:
    case Op::Atan: return {{a, Step}};
    case Op::Divide: return {{b, Pole}};
    case Op::Tan: return {{cos(a), Pole}};
    case Op::Atan2: return {{a * a + b * b, Pole}};
    case Op::Power: return {{a, Pole}, {b * apply(Op::Log, a * a) / 2, Step}};
    case Op::Sqrt:
    case Op::Log: return std::vector<Watched>(isInside ? 1 : 0, {a, Pole});
    case Op::Sin:
    case Op::Cos: return std::vector<Watched>(isInside ? 1 : 0, {a, Wave});
    default: return {};
  }
}

void addWatched(std::span<const Expr> functions, bool isInside, std::vector<Watched>& all) {
  const Subgraph nodes(functions);
  for (int at = 0; at < nodes.size(); ++at) {
    for (const Watched& watched : watchedOf(nodes[at], isInside)) {
      if (!watched.argument.isFixed()) all.push_back(watched);
    }
  }
}

double bendAt(const Samples& x, std::size_t j) {
  return x[j - 1] - 2 * x[j] + x[j + 1];
}

bool changesSign(const Samples& x) {
  return std::ranges::any_of(x, [](double value) { return value < 0; }) &&
         std::ranges::any_of(x, [](double value) { return value >= 0; });
}

// Whether a parabola through three samples turns among them, and nearer to zero than it bends.
bool grazesZero(const Samples& x) {
  for (std::size_t j = 1; j + 1 < x.size(); ++j) {
    const double bend = bendAt(x, j),
                 nearest = std::min({std::abs(x[j - 1]), std::abs(x[j]), std::abs(x[j + 1])});
    const bool turns = std::abs(x[j + 1] - x[j - 1]) <= 3 * std::abs(bend);
    if (turns && (bend < 0) == (x[j] < 0) && nearest < std::abs(bend)) return true;
  }
  return false;
}

bool bendsSharply(Samples x, double (*scale)(double)) {
  std::ranges::transform(x, x.begin(), scale);
  for (std::size_t j = 1; j + 1 < x.size(); ++j) {
    const double bend = bendAt(x, j);
    if (std::isfinite(bend) && std::abs(bend) > gentleBend) return true;
  }
  return false;
}

}  // namespace

std::vector<Watched> watchedIn(std::span<const Expr> functions) {
  std::vector<Watched> all;
  addWatched(functions, false, all);
  std::vector<Expr> arguments(all.size());
  std::ranges::transform(all, arguments.begin(), &Watched::argument);
  addWatched(arguments, true, all);
  std::ranges::sort(all, {}, [](const Watched& w) { return std::tuple(w.argument.id(), w.kind); });
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

bool couldHide(Watched::Kind kind, const Samples& samples) {
  switch (kind) {
    case Watched::Kind::Switch: return changesSign(samples) || grazesZero(samples);
    case Watched::Kind::Step: return bendsSharply(samples, [](double x) { return std::asinh(x); });
    case Watched::Kind::Pole:
      return changesSign(samples) || bendsSharply(samples, [](double x) { return std::log(std::abs(x)); });
    case Watched::Kind::Wave: break;
  }
  return std::ranges::adjacent_find(samples, [](double a, double b) {
           return std::isfinite(a - b) && std::abs(a - b) > gentleTurn;
         }) != samples.end();
}

}  // namespace vinculum::bvp
