#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "core/error.h"
#include "core/simd/kernels.h"
#include "tests/bench/contacts.h"
#include "tests/bench/report.h"

namespace vinculum::bench {
namespace {

constexpr const char* usage = R"(usage: ./start bench [--verbose] [WORD...]

With no word, everything runs. Words narrow that down:
  problems   pendulum skate chain-10 chain-100 chain-1000 double-four-bar
             figures (process time, load time, CSV rate, truck and bicycle)
             contacts (a bouncing and a bowling ball, many frictions, balls in a box)
  programs   vinculum (both of: best tolerance), peers (all of: simbody ida mujoco)
--verbose prints every setting that is tried.
)";

struct Entry {
  std::string word;
  Contender contender;
};

const std::vector<Entry> entries{
    {"best", {"Vinculum, best setting", false, vinculumVariants}},
    {"tolerance", {"Vinculum, only --tolerance", false, vinculumToleranceOnly}},
#ifdef VINCULUM_HAS_SIMBODY
    {"simbody", {"Simbody", true, simbodyVariants}},
#endif
#ifdef VINCULUM_HAS_IDA
    {"ida", {"IDA", true, idaVariants}},
#endif
#ifdef VINCULUM_HAS_MUJOCO
    {"mujoco", {"MuJoCo", true, mujocoVariants}},
#endif
};

void save(const std::string& path, const std::string& text) {
  if (!(std::ofstream(path) << text << std::flush)) throw Error(Failure::File, "cannot write " + path);
  fmt::print(stderr, "Wrote {}\n", path);
}

int run(std::vector<std::string> words) {
  const auto take = [&](const std::string& word) { return std::erase(words, word) > 0; };
  const bool verbose = take("--verbose"), allPeers = take("peers"), allOurs = take("vinculum");
  bool figures = take("figures"), contacts = take("contacts");
  std::vector<Problem> problems = allProblems();
  std::erase_if(problems, [&](const Problem& problem) { return !take(problem.name); });
  if (problems.empty() && !figures && !contacts) {
    problems = allProblems();
    figures = contacts = true;
  }
  std::vector<Entry> chosen = entries;
  std::erase_if(chosen, [&](const Entry& entry) {
    return !take(entry.word) && !(entry.contender.isPeer ? allPeers : allOurs);
  });
  if (chosen.empty()) chosen = entries;
  if (!words.empty()) {
    fmt::print(stderr, "{}", usage);
    return words.front() == "--help" ? 0 : 2;
  }

  const std::string directory = VINCULUM_BINARY_DIR "/bench";
  const std::string figureTable = figures ? measureFigures(directory) : "";
  std::vector<Race> races;
  for (const Problem& problem : problems) {
    Race& race = races.emplace_back(Race{problem.name});
    for (const auto& [word, contender] : chosen) {
      if (contender.isPeer && contender.variants(problem).empty()) continue;
      fmt::print(stderr, "{}: {}\n", problem.name, contender.name);
      race.results.push_back(search(problem, contender, verbose));
    }
  }

  std::string report;
  if (!races.empty()) {
    report = fmt::format(
        "CPU milliseconds of the integration alone, to reach each final position error. Vinculum uses {}.\n"
        "Debian builds Simbody with assertions on, so a release build of it would be faster.\n\n{}\n",
        chosenKernels().name, timeTable(races));
    if (chosen.back().contender.isPeer && !chosen.front().contender.isPeer) {
      report += "The fastest peer's time over Vinculum's:\n\n" + ratioTable(races) + "\n";
    }
    save(directory + "/work-precision.svg", workPrecisionPlot(races));
  }
  report += figureTable;
  if (contacts) report += "\n" + measureContacts();
  save(directory + "/results.md", report);
  fmt::print("\n{}", report);
  return 0;
}

}  // namespace
}  // namespace vinculum::bench

int main(int argc, char** argv) try {
  return vinculum::bench::run({argv + 1, argv + argc});
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
