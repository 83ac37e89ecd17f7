#include "core/printing/terms.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace vinculum {
namespace {

constexpr double rounding = 1e-15;

bool sameSize(double a, double b) {
  return std::abs(std::abs(a) - std::abs(b)) <= rounding * std::abs(a);
}

Term atomTerm(int atom) {
  return {1, {{atom, 1}}};
}

}  // namespace

Term product(Term a, const Term& b, int powerOfB) {
  Term result{
      powerOfB == -1 ? a.coefficient / b.coefficient : a.coefficient * std::pow(b.coefficient, powerOfB),
      std::move(a.powers)};
  for (const auto& [atom, power] : b.powers) {
    auto at = std::partition_point(result.powers.begin(), result.powers.end(),
                                   [wanted = atom](const auto& one) { return one.first < wanted; });
    if (at == result.powers.end() || at->first != atom) at = result.powers.insert(at, {atom, 0});
    if ((at->second += power * powerOfB) == 0) result.powers.erase(at);
  }
  return result;
}

Terms collected(Terms terms) {
  std::map<Term::Powers, std::size_t> places;
  Terms sum;
  for (Term& term : terms) {
    const auto [place, isNew] = places.emplace(term.powers, sum.size());
    if (isNew) {
      sum.push_back(std::move(term));
    } else if (double& total = sum[place->second].coefficient;
               std::abs(total += term.coefficient) <= rounding * std::abs(term.coefficient)) {
      total = 0;
    }
  }
  std::erase_if(sum, [](const Term& term) { return term.coefficient == 0; });
  return sum;
}

Term Algebra::intern(Atom atom) {
  const auto [place, isNew] = byText_.emplace(atom.printed.text, static_cast<int>(atoms_.size()));
  if (isNew) atoms_.push_back(std::move(atom));
  return atomTerm(place->second);
}

int Algebra::rankOf(const Terms& sum) const {
  int rank = 0;
  for (const Term& term : sum) {
    for (const auto& factor : term.powers) rank = std::max(rank, atoms_[factor.first].rank);
  }
  return rank;
}

Term Algebra::symbol(Printed name, int rank) {
  return intern({std::move(name), rank});
}

Term Algebra::factor(Terms sum) {
  if (sum.size() == 1) return sum.front();
  // The 2 that a square leaves in each term of its derivative comes out, to meet the 1/2 outside.
  double common = sum.empty() ? 1 : std::abs(sum.front().coefficient);
  if (!std::all_of(sum.begin(), sum.end(),
                   [&](const Term& term) { return sameSize(common, term.coefficient); })) {
    common = 1;
  }
  const auto positive =
      std::find_if(sum.begin(), sum.end(), [](const Term& term) { return term.coefficient > 0; });
  if (positive == sum.end()) {
    common = -common;
  } else {
    std::rotate(sum.begin(), positive, positive + 1);
  }
  for (Term& term : sum) term.coefficient /= common;
  Printed printed = inParentheses(print(sum));
  const int rank = rankOf(sum);
  return product({common}, intern({std::move(printed), rank, Op::Add, std::move(sum)}));
}

Terms Algebra::opened(Term term) const {
  if (term.powers.size() != 1 || term.powers[0].second != 1 || std::abs(term.coefficient) != 1 ||
      atoms_[term.powers[0].first].op != Op::Add) {
    return {std::move(term)};
  }
  Terms sum = atoms_[term.powers[0].first].argument;
  for (Term& one : sum) one.coefficient *= term.coefficient;
  return sum;
}

Term Algebra::cofunction(int atom) {
  return call(atoms_[atom].op == Op::Sin ? Op::Cos : Op::Sin, {atoms_[atom].argument});
}

// Looks for R f(a) g(b), f and g sine or cosine, beside the same with each swapped for the other.
bool Algebra::mergeOnePair(Terms& sum, bool squares) {
  for (Term& term : sum) {
    std::vector<int> waves;
    for (const auto& [atom, power] : term.powers) {
      if (atoms_[atom].op != Op::Sin && atoms_[atom].op != Op::Cos) continue;
      waves.insert(waves.end(), std::clamp(power, 0, 2), atom);
    }
    for (std::size_t pair = 0; pair < waves.size() * waves.size(); ++pair) {
      const std::size_t i = pair / waves.size(), j = pair % waves.size();
      const int a = waves[i], b = waves[j];
      if (i >= j || (a == b) != squares) continue;
      const Term rest = product(term, product(atomTerm(a), atomTerm(b)), -1);
      const Term::Powers wanted = product(rest, product(cofunction(a), cofunction(b))).powers;
      const auto partner = std::find_if(sum.begin(), sum.end(), [&](const Term& other) {
        return &other != &term && other.powers == wanted && sameSize(other.coefficient, term.coefficient);
      });
      if (partner == sum.end()) continue;
      const bool alike = atoms_[a].op == atoms_[b].op;
      const bool sameSign = (partner->coefficient > 0) == (term.coefficient > 0);
      if (squares && !sameSign) continue;
      Terms angle = atoms_[a].argument;
      for (const Term& part : atoms_[b].argument)
        angle.push_back(product({alike == sameSign ? -1.0 : 1.0}, part));
      const double coefficient = (atoms_[b].op == Op::Cos ? term : *partner).coefficient;
      angle = collected(std::move(angle));
      const double turn = !angle.empty() && angle.front().coefficient < 0 ? -1 : 1;
      for (Term& part : angle) part.coefficient *= turn;
      term = squares ? rest
                     : product({alike ? coefficient : turn * coefficient, rest.powers},
                               call(alike ? Op::Cos : Op::Sin, {angle}));
      partner->coefficient = 0;
      return true;
    }
  }
  return false;
}

Terms Algebra::withFewerSines(Terms sum) {
  while (mergeOnePair(sum, true) || mergeOnePair(sum, false)) sum = collected(std::move(sum));
  return sum;
}

Terms Algebra::gathered(const Terms& sum) {
  std::map<Term::Powers, std::size_t> places;
  std::vector<std::pair<Term, Terms>> groups;
  for (const Term& term : sum) {
    Term varying{1, term.powers};
    std::erase_if(varying.powers, [&](const auto& one) { return atoms_[one.first].rank == 0; });
    const auto [place, isNew] = places.emplace(varying.powers, groups.size());
    if (isNew) groups.emplace_back(varying, Terms());
    groups[place->second].second.push_back(product(term, varying, -1));
  }
  Terms result;
  for (auto& [varying, constants] : groups) {
    Term shared{1, constants.front().powers};
    for (const Term& term : constants) {
      std::erase_if(shared.powers, [&](const auto& one) {
        return std::find(term.powers.begin(), term.powers.end(), one) == term.powers.end();
      });
    }
    for (Term& term : constants) term = product(term, shared, -1);
    for (Term& term : opened(product(product(shared, factor(constants)), varying)))
      result.push_back(std::move(term));
  }
  return result;
}

}  // namespace vinculum
