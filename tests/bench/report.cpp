#include "tests/bench/report.h"

#include <fmt/format.h>

#include <algorithm>

namespace vinculum::bench {
namespace {

/// To three digits, without an exponent.
std::string rounded(double value) {
  return fmt::format("{:.{}f}", value, std::max(0, 2 - static_cast<int>(std::floor(std::log10(value)))));
}

std::string heading(const std::string& second) {
  std::string names = "| problem | " + second + " |", rule = "|---|---|";
  for (const double target : targets) {
    names += fmt::format(" 1e{:.0f} |", std::log10(target));
    rule += "---|";
  }
  return names + "\n" + rule + "\n";
}

const Result* fastestPeer(const Race& race, std::size_t target) {
  const Result* fastest = nullptr;
  for (const Result& result : race.results) {
    if (!result.isPeer || !result.best[target]) continue;
    if (!fastest || result.best[target]->seconds < fastest->best[target]->seconds) fastest = &result;
  }
  return fastest;
}

/// Where no peer meets the target, the comparison is with the tightest target that one does meet.
std::string ratioCell(const Race& race, const Result& ours, std::size_t target) {
  if (!ours.best[target]) return "not reached";
  for (std::size_t met = target + 1; met-- > 0;) {
    const Result* peer = fastestPeer(race, met);
    if (!peer) continue;
    return fmt::format("{} ({}{})", rounded(peer->best[met]->seconds / ours.best[target]->seconds),
                       peer->contender,
                       met == target ? "" : fmt::format(" at 1e{:.0f}", std::log10(targets[met])));
  }
  return "no peer";
}

}  // namespace

std::string timeTable(const std::vector<Race>& races) {
  std::string table = heading("program");
  for (const Race& race : races) {
    for (const Result& result : race.results) {
      table += fmt::format("| {} | {} |", race.problem, result.contender);
      const auto closest = std::ranges::min_element(result.runs, {}, &Measurement::error);
      for (const auto& best : result.best) {
        if (best) {
          table += fmt::format(" {} ({}) |", rounded(1e3 * best->seconds), best->setting);
        } else {
          table += result.runs.empty() ? " no run finished |"
                                       : fmt::format(" not within the search; best {:.0e} |", closest->error);
        }
      }
      table += "\n";
    }
  }
  return table;
}

std::string ratioTable(const std::vector<Race>& races) {
  std::string table = heading("against");
  for (const Race& race : races) {
    for (const Result& result : race.results) {
      if (result.isPeer) continue;
      table += fmt::format("| {} | {} |", race.problem, result.contender);
      for (std::size_t i = 0; i < targets.size(); ++i) table += " " + ratioCell(race, result, i) + " |";
      table += "\n";
    }
  }
  return table;
}

}  // namespace vinculum::bench
