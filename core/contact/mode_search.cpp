#include "core/contact/mode_search.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/contact/forces.h"

namespace vinculum::contact {
namespace {

// Gauss-Seidel's modes are tried after this many sweeps, and again after each fourfold as many.
constexpr int firstSweeps = 8;
constexpr int mostSweeps = 8192;
// Exchanges from a good guess end within a few; a long chain of them is better left to more sweeps.
constexpr int exchangesAfterSweeps = 4;
constexpr int firstExchanges = 6;
constexpr int mostExchanges = 40;
// All modes are tried only if they are no more than this.
constexpr double mostCombinations = 20000;
// A row that moves less than this part of its mobility is held by the joints, and takes no force.
constexpr double immobile = 1e-10;
// Two solutions whose rates differ by this many tolerances are two motions.
constexpr double distinctMotions = 1e3;

class ModeSearch {
public:
  ModeSearch(const Problem& problem, const std::vector<Mode>& present)
      : problem_(problem), blocks_(problem.blocks), present_(present) {}

  std::optional<Choice> run() {
    if (obeys(present_)) return Choice{std::move(last_)};
    bool mayJam = false;
    std::vector<Mode> holding = present_;
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      holding[b] = closed(b);
      mayJam = mayJam || (blocks_[b].slides && !blocks_[b].flies &&
                          slidingMobility(problem_, blocks_[b], present_[b].direction) <= 0);
    }
    if (mayJam && combinations() <= mostCombinations) return tryAll();
    if (exchangeFrom(holding, firstExchanges) || sweep() || exchangeFrom(present_, mostExchanges) ||
        exchangeFrom(holding, mostExchanges)) {
      stickWhatCan();
      return Choice{std::move(last_)};
    }
    return combinations() <= mostCombinations ? tryAll() : std::nullopt;
  }

private:
  Mode closed(std::size_t b) const {
    const Block& block = blocks_[b];
    return {block.flies    ? Regime::Open
            : block.slides ? Regime::Slipping
                           : Regime::Stuck,
            present_[b].direction};
  }

  bool breaks(std::size_t b) const { return last_.margins[b] < -blocks_[b].tolerance - last_.rounding; }

  bool obeys(const std::vector<Mode>& modes) {
    last_ = forcesIn(problem_, modes);
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      if (breaks(b)) return false;
    }
    return true;
  }

  /// Gives every block that breaks a law its remedy. Where that goes round in a circle, only the first gets
  /// it, which is Murty's rule.
  bool exchangeFrom(std::vector<Mode> modes, int rounds) {
    std::set<std::vector<Regime>> seen;
    bool oneAtATime = false;
    for (int round = 0; round < rounds; ++round) {
      if (obeys(modes)) return true;
      std::vector<Regime> regimes;
      for (const Mode& mode : modes) regimes.push_back(mode.regime);
      if (!seen.insert(regimes).second) {
        if (oneAtATime) return false;
        oneAtATime = true;
        seen = {regimes};
      }
      modes = last_.modes;
      for (std::size_t b = 0; b < blocks_.size(); ++b) {
        if (!breaks(b)) continue;
        modes[b] = last_.remedies[b];
        if (oneAtATime) break;
      }
    }
    return false;
  }

  /// A search may let go of more than it must, and kinetic friction is then too weak to show that.
  void stickWhatCan() {
    Solution found = last_;
    std::set<int> tried;
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      const int group = blocks_[b].group;
      if (!found.modes[b].slips() || blocks_[b].slides || (group >= 0 && !tried.insert(group).second))
        continue;
      std::vector<Mode> modes = found.modes;
      for (std::size_t other = 0; other < blocks_.size(); ++other) {
        if (other == b || (group >= 0 && blocks_[other].group == group && modes[other].isClosed()))
          modes[other] = closed(other);
      }
      if (obeys(modes)) found = last_;
    }
    last_ = std::move(found);
  }

  /// Projected Gauss-Seidel, with static friction until a group is seen to slip.
  bool sweep() {
    forces_.assign(problem_.free.size(), 0);
    rates_ = problem_.free;
    std::vector<Mode> modes = present_;
    for (std::size_t b = 0; b < blocks_.size(); ++b) modes[b] = closed(b);
    std::vector<double> coefficients = coefficientsIn(problem_, modes);
    for (int sweeps = firstSweeps; sweeps <= mostSweeps; sweeps *= 4) {
      for (int i = 0; i < sweeps; ++i) {
        for (std::size_t b = 0; b < blocks_.size(); ++b) modes[b] = relax(b, coefficients[b]);
      }
      if (exchangeFrom(modes, exchangesAfterSweeps)) return true;
      if (sweeps > firstSweeps) coefficients = coefficientsIn(problem_, modes);
    }
    return false;
  }

  void setForce(int row, double force) {
    if (force == forces_[row]) return;
    addMultiple(rates_.data(), problem_.delassus.column(row).data(), force - forces_[row],
                static_cast<int>(rates_.size()));
    forces_[row] = force;
  }

  Mode relax(std::size_t b, double coefficient) {
    const Block& block = blocks_[b];
    Mode mode = closed(b);
    if (block.flies) return mode;
    const int n = block.first, t = block.firstTangent();
    double bound = coefficient;
    if (block.hasNormal) {
      double stiffness = problem_.delassus(n, n);
      for (int i = 0; i < block.tangents; ++i)
        stiffness += coefficient * std::abs(problem_.delassus(n, t + i));
      if (stiffness > immobile * block.mobility)
        setForce(n, std::max(0.0, forces_[n] - rates_[n] / stiffness));
      bound *= forces_[n];
    }
    double stiffness = immobile * block.mobility;
    for (int i = 0; i < block.tangents; ++i) stiffness += std::abs(problem_.delassus(t + i, t + i));
    Direction wanted{};
    for (int i = 0; i < block.tangents; ++i) wanted[i] = forces_[t + i] - rates_[t + i] / stiffness;
    if (!block.slides && lengthOf(wanted.data(), 3) > bound + block.tolerance)
      mode = {Regime::Slipping, directionOf(wanted.data(), 3, -1)};
    for (int i = 0; i < block.tangents; ++i)
      setForce(t + i, mode.slips() ? -bound * mode.direction[i] : wanted[i]);
    if (block.hasNormal && forces_[n] == 0 && rates_[n] > block.tolerance * block.mobility)
      mode.regime = Regime::Open;
    return mode;
  }

  std::vector<Mode> modesOf(std::size_t b) const {
    const Block& block = blocks_[b];
    std::vector<Mode> modes{closed(b)};
    if (block.flies) return modes;
    if (block.hasNormal) modes.push_back({Regime::Open, present_[b].direction});
    if (block.slides || block.tangents == 0) return modes;
    Direction along = directionOf(problem_.free.data() + block.firstTangent(), block.tangents);
    if (lengthOf(along.data(), 3) == 0) along[0] = 1;
    modes.push_back({Regime::Slipping, along});
    modes.push_back({Regime::Slipping, directionOf(along.data(), 3, -1)});
    return modes;
  }

  double combinations() const {
    double count = 1;
    for (std::size_t b = 0; b < blocks_.size(); ++b) count *= static_cast<double>(modesOf(b).size());
    return count;
  }

  /// Of all that obey the laws, the one with the least forces.
  std::optional<Choice> tryAll() {
    const auto sizeOf = [](const Solution& solution) {
      return lengthOf(solution.forces.data(), static_cast<int>(solution.forces.size()));
    };
    std::optional<Choice> best;
    std::vector<Mode> modes(blocks_.size());
    for (int index = 0, count = static_cast<int>(combinations()); index < count; ++index) {
      for (std::size_t b = 0, rest = index; b < blocks_.size(); ++b) {
        const std::vector<Mode> choices = modesOf(b);
        modes[b] = choices[rest % choices.size()];
        rest /= choices.size();
      }
      if (!obeys(modes)) continue;
      if (!best) best.emplace(Choice{last_});
      for (const Block& block : blocks_) {
        const double difference = std::abs(last_.rates[block.first] - best->solution.rates[block.first]);
        if (difference > distinctMotions * block.tolerance * block.mobility) best->isAmbiguous = true;
      }
      if (sizeOf(last_) < sizeOf(best->solution)) best->solution = last_;
    }
    return best;
  }

  const Problem& problem_;
  const std::vector<Block>& blocks_;
  const std::vector<Mode>& present_;
  Solution last_;
  std::vector<double> forces_, rates_;  // of the sweeps
};

}  // namespace

std::optional<Choice> chooseModes(const Problem& problem, const std::vector<Mode>& present) {
  return ModeSearch(problem, present).run();
}

}  // namespace vinculum::contact
