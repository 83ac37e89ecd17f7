#include "core/symbolic/power_series.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace vinculum {
namespace {

constexpr double exact = std::numeric_limits<double>::infinity();
constexpr double samePower = 1e-9;   // powers such as n - 1 are rounded
constexpr double cancelled = 1e-13;  // of two terms: the rounding that a few hundred operations leave
/// A logarithm grows more slowly than any power, so this small one bounds it.
constexpr double logarithmicPower = -1e-6;
constexpr int taylorDegree = 5;

/// Terms beyond the order are dropped as they are appended.
PowerSeries operator+(const PowerSeries& a, const PowerSeries& b) {
  if (!a.isDefined() || !b.isDefined()) return PowerSeries::undefined();
  PowerSeries sum = PowerSeries::ofOrder(std::min(a.order(), b.order()));
  auto left = a.terms(), right = b.terms();
  while (!left.empty() || !right.empty()) {
    const double gap = left.empty() ? 1 : right.empty() ? -1 : left[0].power - right[0].power;
    const bool takesLeft = gap<samePower, takesRight = gap> - samePower;
    const double x = takesLeft ? left[0].coefficient : 0, y = takesRight ? right[0].coefficient : 0;
    if (std::abs(x + y) > cancelled * std::abs(x)) sum.append({(takesLeft ? left : right)[0].power, x + y});
    left = left.subspan(takesLeft ? 1 : 0);
    right = right.subspan(takesRight ? 1 : 0);
  }
  return sum;
}

PowerSeries timesTerm(const PowerSeries& a, PowerSeries::Term factor) {
  PowerSeries product = PowerSeries::ofOrder(a.order() + factor.power);
  for (const auto [power, coefficient] : a.terms())
    product.append({power + factor.power, coefficient * factor.coefficient});
  return product;
}

PowerSeries operator-(const PowerSeries& a) {
  return timesTerm(a, {0, -1});
}

PowerSeries operator-(const PowerSeries& a, const PowerSeries& b) {
  return a + -b;
}

PowerSeries operator*(const PowerSeries& a, const PowerSeries& b) {
  if (!a.isDefined() || !b.isDefined()) return PowerSeries::undefined();
  PowerSeries product = PowerSeries::ofOrder(b.order() + a.leadingPower());
  for (const PowerSeries::Term term : b.terms()) product = product + timesTerm(a, term);
  return product;
}

/// The sum of coefficient(k) h^k, for an h that vanishes with ε.
template <typename Coefficient>
PowerSeries taylor(const PowerSeries& h, Coefficient coefficient) {
  PowerSeries sum = PowerSeries(coefficient(0)) + PowerSeries::ofOrder((taylorDegree + 1) * h.leadingPower()),
              power(1);
  for (int k = 1; k <= taylorDegree && h.leadingPower() < exact; ++k) {
    power = power * h;
    sum = sum + power * PowerSeries(coefficient(k));
  }
  return sum;
}

/// f(a), where the derivatives of f at the limit of a repeat these four values.
PowerSeries cyclic(const PowerSeries& a, std::array<double, 4> derivatives) {
  if (!std::isfinite(a.limit())) return PowerSeries::undefined();
  return taylor(a - PowerSeries(a.limit()), [&](int k) { return derivatives[k % 4] / std::tgamma(k + 1); });
}

PowerSeries exponential(const PowerSeries& a) {
  // It falls faster than any power, of which this one will do.
  if (a.limit() == -exact && !a.terms().empty()) return PowerSeries::ofOrder(1000);
  const double value = std::exp(a.limit());
  return cyclic(a, {value, value, value, value});
}

PowerSeries raised(const PowerSeries& a, double exponent) {
  if (exponent == 0 && a.isDefined()) return PowerSeries(1);
  if (a.terms().empty())
    return exponent > 0 ? PowerSeries::ofOrder(exponent * a.order()) : PowerSeries::undefined();
  const auto [power, coefficient] = a.terms()[0];
  const double leading = std::pow(coefficient, exponent);
  if (std::isnan(leading)) return PowerSeries::undefined();
  const PowerSeries binomial = taylor(timesTerm(a, {-power, 1 / coefficient}) - PowerSeries(1), [&](int k) {
    double product = 1;
    for (int i = 0; i < k; ++i) product *= (exponent - i) / (i + 1);
    return product;
  });
  return timesTerm(binomial, {power * exponent, leading});
}

PowerSeries operator/(const PowerSeries& a, const PowerSeries& b) {
  return a * raised(b, -1);
}

PowerSeries derivative(const PowerSeries& a) {
  PowerSeries result = PowerSeries::ofOrder(a.order() - 1);
  for (const auto [power, coefficient] : a.terms()) result.append({power - 1, power * coefficient});
  return result;
}

/// The series with that limit and that derivative by ε.
PowerSeries integral(double limit, const PowerSeries& slope) {
  if (!(slope.leadingPower() > samePower - 1)) return PowerSeries::undefined();
  PowerSeries result = PowerSeries::ofOrder(slope.order() + 1);
  for (const auto [power, coefficient] : slope.terms()) result.append({power + 1, coefficient / (power + 1)});
  return PowerSeries(limit) + result;
}

/// f(a), given f'(a).
PowerSeries bySlope(Op function, const PowerSeries& a, const PowerSeries& slope) {
  const PowerSeries change = derivative(a);
  return integral(applyOp(function, a.limit()), change.leadingPower() == exact ? change : slope * change);
}

PowerSeries logarithm(const PowerSeries& a) {
  if (a.terms().empty() || a.terms()[0].coefficient < 0) return PowerSeries::undefined();
  return a.leadingPower() != 0 ? PowerSeries::ofOrder(logarithmicPower) : bySlope(Op::Log, a, raised(a, -1));
}

PowerSeries hyperbolicTangent(const PowerSeries& a) {
  if (std::isinf(a.limit()) && !a.terms().empty())
    return PowerSeries(std::tanh(a.limit())) + PowerSeries::ofOrder(1000);
  const PowerSeries h = a - PowerSeries(a.limit()), atLimit(std::tanh(a.limit()));
  const PowerSeries ofRest = cyclic(h, {0, 1, 0, 1}) / cyclic(h, {1, 0, 1, 0});
  return (atLimit + ofRest) / (PowerSeries(1) + atLimit * ofRest);
}

PowerSeries angleOf(const PowerSeries& y, const PowerSeries& x) {
  const double power = std::min(y.leadingPower(), x.leadingPower());
  if (power == exact) return {};
  const auto leading = [&](const PowerSeries& a) { return timesTerm(a, {-power, 1}).limit(); };
  return integral(std::atan2(leading(y), leading(x)),
                  (x * derivative(y) - y * derivative(x)) / (x * x + y * y));
}

PowerSeries raised(const PowerSeries& a, const PowerSeries& exponent) {
  if (!std::isfinite(exponent.limit())) return PowerSeries::undefined();
  const PowerSeries power = raised(a, exponent.limit()), rest = exponent - PowerSeries(exponent.limit());
  return rest.leadingPower() == exact || power.leadingPower() == exact
             ? power
             : power * exponential(rest * logarithm(a));
}

/// For small ε. What has cancelled as far as it is known counts as 0.
double signOf(const PowerSeries& a) {
  return a.terms().empty() ? 0 : std::copysign(1.0, a.terms()[0].coefficient);
}

}  // namespace

PowerSeries::PowerSeries(double value, double slope, double power) {
  append({0, value});
  append({power, slope});
  if (!std::isfinite(value)) *this = undefined();
}

PowerSeries PowerSeries::ofOrder(double power) {
  PowerSeries series;
  series.order_ = power;
  return series;
}

double PowerSeries::limit() const {
  if (!isDefined()) return order_;
  if (leadingPower() > 0) return 0;
  if (count_ == 0) return exact;
  return terms_[0].power < 0 ? exact * terms_[0].coefficient : terms_[0].coefficient;
}

void PowerSeries::append(Term term) {
  if (std::abs(term.power) < samePower) term.power = 0;
  if (term.coefficient == 0 || !(term.power < order_ - samePower)) return;
  if (count_ == mostTerms || !std::isfinite(term.coefficient))
    order_ = term.power;
  else
    terms_[count_++] = term;
}

PowerSeries applyOp(Op op, const PowerSeries& a, const PowerSeries& b, const PowerSeries& c) {
  if (!a.isDefined() || (operandCount(op) == 2 && !b.isDefined())) return PowerSeries::undefined();
  const double x = a.limit();
  const auto sine = [&] { return cyclic(a, {std::sin(x), std::cos(x), -std::sin(x), -std::cos(x)}); };
  const auto cosine = [&] { return cyclic(a, {std::cos(x), -std::sin(x), -std::cos(x), std::sin(x)}); };
  switch (op) {
    case Op::Constant:
    case Op::Variable: return a;
    case Op::Negate: return -a;
    case Op::Sqrt: return raised(a, 0.5);
    case Op::Abs: return signOf(a) < 0 ? -a : a;
    case Op::Sign: return PowerSeries(signOf(a));
    case Op::Sin: return sine();
    case Op::Cos: return cosine();
    case Op::Tan: return sine() / cosine();
    case Op::Asin: return bySlope(op, a, raised(PowerSeries(1) - a * a, -0.5));
    case Op::Acos: return bySlope(op, a, -raised(PowerSeries(1) - a * a, -0.5));
    case Op::Atan: return angleOf(a, PowerSeries(1));
    case Op::Sinh: return cyclic(a, {std::sinh(x), std::cosh(x), std::sinh(x), std::cosh(x)});
    case Op::Cosh: return cyclic(a, {std::cosh(x), std::sinh(x), std::cosh(x), std::sinh(x)});
    case Op::Tanh: return hyperbolicTangent(a);
    case Op::Exp: return exponential(a);
    case Op::Log: return logarithm(a);
    case Op::Erf: return bySlope(op, a, PowerSeries(2 * std::numbers::inv_sqrtpi) * exponential(-(a * a)));
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::Divide: return a / b;
    case Op::Power: return raised(a, b);
    case Op::Atan2: return angleOf(a, b);
    case Op::Min: return signOf(a - b) < 0 ? a : b;
    case Op::Max: return signOf(a - b) > 0 ? a : b;
    case Op::Less: return PowerSeries(signOf(a - b) < 0 ? 1 : 0);
    case Op::LessEqual: return PowerSeries(signOf(a - b) <= 0 ? 1 : 0);
    case Op::Select: return signOf(a) != 0 ? b : c;
  }
  return a;
}

}  // namespace vinculum
