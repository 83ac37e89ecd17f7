#include <fmt/format.h>

#include <algorithm>

#include "tests/bench/report.h"

namespace vinculum::bench {
namespace {

constexpr int panelsInRow = 3, cellWidth = 330, cellHeight = 290, legendHeight = 40;
constexpr int left = 62, top = 30, width = 250, height = 210;  // of the axes in their cell
constexpr int coarsest = -2, finest = -13;                     // decades of error
constexpr int rightMargin = 12;                                // for half of the last tick's label
// Okabe and Ito's colours, which the colour-blind can tell apart.
constexpr std::array colours{"#0072b2", "#56b4e9", "#d55e00", "#009e73", "#cc79a7"};

/// The runs that no other beats in both time and error, the fastest first.
std::vector<Measurement> frontOf(std::vector<Measurement> runs) {
  std::ranges::sort(runs, {}, &Measurement::seconds);
  std::vector<Measurement> front;
  for (const Measurement& run : runs) {
    if (run.error < (front.empty() ? std::pow(10, coarsest) : front.back().error)) front.push_back(run);
  }
  return front;
}

std::string label(double x, double y, const std::string& anchor, const std::string& text,
                  const std::string& more = "") {
  return fmt::format(R"(<text x="{:.0f}" y="{:.0f}" text-anchor="{}"{}>{}</text>)"
                     "\n",
                     x, y, anchor, more, text);
}

std::string gridLine(double x1, double y1, double x2, double y2) {
  return fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="#ddd"/>)"
                     "\n",
                     x1, y1, x2, y2);
}

std::string panel(const Race& race, const std::vector<std::string>& names) {
  double fastest = 9, slowest = -9;  // decades of milliseconds
  for (const Result& result : race.results) {
    for (const Measurement& run : frontOf(result.runs)) {
      fastest = std::min(fastest, std::floor(std::log10(1e3 * run.seconds)));
      slowest = std::max(slowest, std::ceil(std::log10(1e3 * run.seconds)));
    }
  }
  slowest = std::max(slowest, fastest + 1);
  const auto x = [&](double decade) { return width * (decade - fastest) / (slowest - fastest); };
  const auto y = [](double decade) {
    return height * (coarsest - std::max<double>(decade, finest)) / (coarsest - finest);
  };

  std::string svg = label(width / 2.0, -10, "middle", race.problem, R"( font-weight="bold")");
  for (int decade = static_cast<int>(fastest); decade <= slowest; ++decade) {
    svg += gridLine(x(decade), 0, x(decade), height) +
           label(x(decade), height + 15, "middle", fmt::format("{:g}", std::pow(10, decade)));
  }
  for (const double target : targets) {
    const double decade = std::log10(target);
    svg += gridLine(0, y(decade), width, y(decade)) +
           label(-5, y(decade) + 4, "end", fmt::format("1e{:.0f}", decade));
  }
  svg += label(width / 2.0, height + 32, "middle", "CPU time (ms)") +
         label(-height / 2.0, -46, "middle", "final position error", R"svg( transform="rotate(-90)")svg") +
         fmt::format(R"(<rect width="{}" height="{}" fill="none" stroke="#888"/>)"
                     "\n",
                     width, height);

  for (const Result& result : race.results) {
    const char* colour =
        colours[(std::ranges::find(names, result.contender) - names.begin()) % colours.size()];
    std::string points, dots;
    for (const Measurement& run : frontOf(result.runs)) {
      const double across = x(std::log10(1e3 * run.seconds)), down = y(std::log10(run.error));
      points += fmt::format("{:.1f},{:.1f} ", across, down);
      dots += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2"/>)", across, down);
    }
    svg += fmt::format(
        R"(<g fill="{0}"><polyline points="{1}" fill="none" stroke="{0}" stroke-width="1.5"/>{2}</g>)"
        "\n",
        colour, points, dots);
  }
  return svg;
}

}  // namespace

std::string workPrecisionPlot(const std::vector<Race>& races) {
  std::vector<std::string> names;
  for (const Race& race : races) {
    for (const Result& result : race.results) {
      if (std::ranges::find(names, result.contender) == names.end()) names.push_back(result.contender);
    }
  }
  const int count = static_cast<int>(races.size());
  std::string svg =
      fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
                  R"(font-family="sans-serif" font-size="12"><rect width="{0}" height="{1}" fill="white"/>)"
                  "\n",
                  panelsInRow * cellWidth + rightMargin,
                  legendHeight + (count + panelsInRow - 1) / panelsInRow * cellHeight);
  for (int i = 0, x = left; i < std::ssize(names); x += 60 + 7 * static_cast<int>(names[i++].size())) {
    svg +=
        fmt::format(R"(<path d="M{} 20h24" stroke="{}" stroke-width="3"/>)", x, colours[i % colours.size()]) +
        label(x + 30, 24, "start", names[i]);
  }
  for (int i = 0; i < count; ++i) {
    svg += fmt::format("<g transform=\"translate({} {})\">\n{}</g>\n", left + i % panelsInRow * cellWidth,
                       legendHeight + top + i / panelsInRow * cellHeight, panel(races[i], names));
  }
  return svg + "</svg>\n";
}

}  // namespace vinculum::bench
