// How an Algebra's terms are written.

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numbers>

#include "core/language/parser.h"
#include "core/printing/terms.h"

namespace vinculum {
namespace {

class Factors {
public:
  void add(const Printed& factor) {
    if (count++ > 0) printed += {"*", "\\,"};
    printed += factor;
  }

  Printed printed;
  int count = 0;
};

Printed fraction(const Factors& above, const Factors& below) {
  const Printed divisor = below.count > 1 ? inParentheses(below.printed) : below.printed;
  Printed inLine = above.printed + Printed{"/", "\\big/\\allowbreak "} + divisor;
  if (isWide(above.printed) || isWide(below.printed)) return inLine;
  return {std::move(inLine.text), "\\frac{" + above.printed.latex + "}{" + below.printed.latex + "}"};
}

Printed choiceOf(const Printed& test, const Printed& then, const Printed& otherwise) {
  const Printed comma{", ", ",\\,"};
  Printed inLine =
      Printed{"if", "\\operatorname{if}"} + inParentheses(test + comma + then + comma + otherwise);
  if (isWide(test + then) || isWide(test + otherwise)) return inLine;
  return {std::move(inLine.text), "\\left\\{\\begin{array}{ll}" + then.latex + " & \\text{if } " +
                                      test.latex + " \\\\ " + otherwise.latex +
                                      " & \\text{otherwise}\\end{array}\\right\\}"};
}

// 0.25 reads better as 1/4, and 1.5707963267948966 as pi/2; 9.81 and 0.3 stay as they are.
void addCoefficient(double size, Factors& above, Factors& below) {
  const bool isShort = printNumber(size).text.size() <= 8;
  for (const double unit : {1.0, std::numbers::pi}) {
    for (int divisor = 1; divisor <= (isShort ? 16 : 360); divisor += isShort ? divisor : 1) {
      const double whole = std::round(size / unit * divisor);
      if (whole > (isShort ? 3 : 1000) || std::abs(whole * unit / divisor - size) > 4e-16 * size) continue;
      if (whole != 1) above.add(printNumber(whole));
      if (unit != 1) above.add(printNumber(unit));
      if (divisor != 1) below.add(printNumber(divisor));
      return;
    }
  }
  // Products of typed numbers are shown without their rounding, where that saves more than a few digits.
  const std::string digits = fmt::format("{:.15g}", size);
  double rounded = size;
  std::from_chars(digits.data(), digits.data() + digits.size(), rounded);
  above.add(printNumber(digits.size() + 3 < printNumber(size).text.size() ? rounded : size));
}

Printed functionName(Op op) {
  std::string name;
  for (const BuiltInFunction& function : builtInFunctions()) {
    if (function.op == op) name = function.name;
  }
  if (op == Op::Asin || op == Op::Acos || op == Op::Atan) return {name, "\\arc" + name.substr(1)};
  const bool known = op != Op::Sign && op != Op::Erf && op != Op::Atan2 && op != Op::Sqrt && op != Op::Abs;
  return {name, known ? "\\" + name : "\\operatorname{" + name + "}"};
}

}  // namespace

Printed Algebra::printTerm(const Term& term) const {
  Term::Powers powers = term.powers;
  const auto order = [&](const auto& one) {
    return std::pair(atoms_[one.first].rank, atoms_[one.first].op != Op::Variable);
  };
  std::stable_sort(powers.begin(), powers.end(),
                   [&](const auto& a, const auto& b) { return order(a) < order(b); });
  const bool constantBelow = std::none_of(powers.begin(), powers.end(), [&](const auto& one) {
    return one.second < 0 && atoms_[one.first].rank > 0;
  });

  // As in m/2*v^2, what varies follows a fraction of constants.
  Factors above, below, after;
  addCoefficient(std::abs(term.coefficient), above, below);
  for (const auto& [index, power] : powers) {
    const Atom& atom = atoms_[index];
    Printed printed =
        atom.op == Op::Power && std::abs(power) > 1 ? inParentheses(atom.printed) : atom.printed;
    if (const std::string exponent = std::to_string(std::abs(power)); exponent != "1") {
      printed += {"^" + exponent, "^{" + exponent + "}"};
    }
    const bool follows = atom.rank > 0 && constantBelow && above.count > 0 && below.count > 0;
    (power < 0 ? below : follows ? after : above).add(printed);
  }
  if (above.count == 0) above.add(printNumber(1));
  if (below.count == 0) return above.printed;
  Printed result = fraction(above, below);
  // Without a dot, what follows a slash would read as part of the divisor.
  const bool slashed = isWide(above.printed) || isWide(below.printed);
  if (after.count > 0) result += Printed{"*", slashed ? " \\cdot " : "\\,"} + after.printed;
  return result;
}

Printed Algebra::print(const Terms& sum) const {
  if (sum.empty()) return printNumber(0);
  Printed printed;
  for (const Term& term : sum) {
    const char* sign = term.coefficient < 0 ? (printed.empty() ? "-" : " - ") : printed.empty() ? "" : " + ";
    printed += Printed{sign, sign} + printTerm(term);
  }
  return printed;
}

Printed Algebra::printOperand(const Terms& sum) const {
  const Printed printed = print(sum);
  return printed.text.find_first_of("+-*/^") == std::string::npos &&
                 printed.latex.find('^') == std::string::npos
             ? printed
             : inParentheses(printed);
}

Term Algebra::call(Op op, const std::vector<Terms>& arguments, Op comparison) {
  Printed printed;
  const Printed first = print(arguments[0]);
  if (op == Op::Power) {
    const Printed base = printOperand(arguments[0]), exponent = print(arguments[1]);
    printed = {base.text + "^" + printOperand(arguments[1]).text,
               base.latex + (isWide(exponent) ? "\\uparrow" + inParentheses(exponent).latex
                                              : "^{" + exponent.latex + "}")};
  } else if (op == Op::Select) {
    const Printed sign = comparison == Op::Less ? Printed{" < ", " < "} : Printed{" <= ", " \\le "};
    printed = choiceOf(first + sign + print(arguments[1]), print(arguments[2]), print(arguments[3]));
  } else if (op == Op::Sqrt && !isWide(first)) {
    printed = Printed{"sqrt(", "\\sqrt{"} + first + Printed{")", "}"};
  } else if (op == Op::Abs && !isWide(first)) {
    printed = Printed{"abs(", "\\left|"} + first + Printed{")", "\\right|"};
  } else {
    printed = functionName(op) +
              inParentheses(arguments.size() > 1 ? first + Printed{", ", ", "} + print(arguments[1]) : first);
  }
  int rank = 0;
  for (const Terms& argument : arguments) rank = std::max(rank, rankOf(argument));
  return intern({std::move(printed), rank, op, arguments[0]});
}

}  // namespace vinculum
