#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <filesystem>

#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/simulation/simulation.h"
#include "tests/bench/report.h"

namespace vinculum::bench {
namespace {

struct ProcessCost {
  double seconds = 1e300;  // by the clock on the wall
  double megabytes = 0;
};

/// The quickest of several runs of the command line, with its standard output sent to a file.
ProcessCost processCost(std::vector<std::string> words, const std::string& output, int runs) {
  words.insert(words.begin(), VINCULUM_BINARY_DIR "/bin/vinculum");
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output.c_str(), O_WRONLY | O_CREAT | O_TRUNC,
                                   0644);
  ProcessCost cost;
  int status = 0;
  for (int i = 0; i < runs && status == 0; ++i) {
    std::filesystem::remove(output);
    const auto began = std::chrono::steady_clock::now();
    pid_t child = 0;
    rusage usage{};
    status = posix_spawn(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
    if (status == 0) wait4(child, &status, 0, &usage);
    cost.seconds = std::min(cost.seconds,
                            std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
    cost.megabytes = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
  }
  posix_spawn_file_actions_destroy(&actions);
  if (status != 0) throw Error(Failure::Numerics, fmt::format("vinculum {} {} failed", words[1], words[2]));
  return cost;
}

double timesRealTime(const std::string& scene, double tolerance = 1e-8,
                     const std::vector<Override>& overrides = {}) {
  const auto system = std::make_shared<System>(buildModel(loadDocument(scene), overrides));
  const Settings settings{.end = system->model().settings.end, .tolerance = tolerance};
  double seconds = 1e300;
  for (int i = 0; i < 5; ++i) {
    Simulation simulation(system, settings);
    const double before = cpuSeconds();
    simulation.finish();
    seconds = std::min(seconds, cpuSeconds() - before);
  }
  return settings.end / seconds;
}

/// In CPU seconds, over the first steps of a chain of rigid links.
double costOfAStep(int links) {
  const auto system =
      std::make_shared<System>(buildModel(loadDocument("spatial-chain"), {{"N", std::to_string(links)}}));
  Simulation simulation(system, {.end = 0.1, .method = Method::Spark, .stages = 8, .step = 0.002});
  const double before = cpuSeconds();
  simulation.finish();
  return (cpuSeconds() - before) / static_cast<double>(simulation.summary().steps);
}

}  // namespace

std::string measureFigures(const std::string& directory) {
  const std::string scratch = directory + "/scratch.csv";
  std::string table = "| figure | measured |\n|---|---|\n";
  table += fmt::format("| `vinculum run pendulum`, the whole process | {:.1f} ms |\n",
                       1e3 * processCost({"run", "pendulum"}, scratch, 20).seconds);
  for (const int count : {1000, 10000}) {
    const ProcessCost cost = processCost({"run", "chain", "--set", fmt::format("N={}", count), "--end",
                                          "1e-6", "--step", "1e-6", "--no-output"},
                                         scratch, 3);
    table += fmt::format("| a chain of {}: load, compile and one step | {:.2f} s, {:.0f} MB |\n", count,
                         cost.seconds, cost.megabytes);
  }
  const std::array linkCounts{10, 100, 1000};
  for (const int links : linkCounts) {
    const ProcessCost cost =
        processCost({"check", "spatial-chain", "--set", fmt::format("N={}", links)}, scratch, 3);
    table += fmt::format("| {} rigid links on ball joints: load, compile and start | {:.3f} s, {:.0f} MB |\n",
                         links, cost.seconds, cost.megabytes);
  }
  const double seconds =
      processCost({"run", "chain", "--set", "N=100", "--sample", "1e-4"}, scratch, 3).seconds;
  const double megabytes = static_cast<double>(std::filesystem::file_size(scratch)) / 1e6;
  std::filesystem::remove(scratch);
  table += fmt::format("| {:.0f} MB of CSV from a chain of 100, the whole process | {:.0f} MB/s |\n",
                       megabytes, megabytes / seconds);
  for (const char* scene : {"truck", "bicycle"}) {
    table += fmt::format("| {} at tolerance 1e-8 | {:.0f} times real time |\n", scene, timesRealTime(scene));
  }
  for (const int links : linkCounts) {
    table +=
        fmt::format("| {} rigid links: a step of order 16 | {:.3g} ms |\n", links, 1e3 * costOfAStep(links));
  }
  table += fmt::format("| 100 rigid links at tolerance 1e-6 | {:.1f} times real time |\n",
                       timesRealTime("spatial-chain", 1e-6, {{"N", "100"}}));
  return table;
}

}  // namespace vinculum::bench
