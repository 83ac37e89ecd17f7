#pragma once

// The published figures for the boundary value scenes, each beside what we compute. A test holds ours to
// them, and the benchmark prints them for the manual.

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iterator>
#include <map>
#include <numbers>
#include <sstream>
#include <string>
#include <vector>

#include "mechanics/bvp/boundary_scene.h"
#include "mechanics/reading/load.h"

namespace vinculum::figures {

struct Figure {
  double published = 0, ours = 0;
  double allowed = 0;   // the difference
  double rounding = 0;  // the difference that rounding errors alone can make

  bool agrees() const { return std::abs(ours - published) <= allowed; }
  bool holds() const { return agrees() || std::abs(ours - published) <= rounding; }
};

struct Row {
  std::string label;
  std::vector<Figure> figures;
};

using Keys = std::vector<Override>;

inline std::unique_ptr<SolvedScene> solved(const std::string& scene, Keys keys = {}, Keys parameters = {},
                                           std::vector<std::string> columns = {}) {
  return solveScene(loadDocument(VINCULUM_SOURCE_DIR "/scenes/" + scene + ".yaml"),
                    {std::move(parameters), std::move(keys), std::move(columns)});
}

/// Unlike std::max, it never drops a NaN.
inline double larger(double a, double b) {
  return std::isnan(a) || a > b ? a : b;
}

inline double maxError(const SolvedScene& scene, const std::string& name = {}) {
  double largest = -1;
  for (const auto& [unknown, error] : scene.summary.maxError) {
    if (name.empty() || unknown == name) largest = larger(largest, error);
  }
  return largest < 0 ? NAN : largest;
}

inline std::vector<std::vector<std::string>> readTable(const std::string& file) {
  std::vector<std::vector<std::string>> rows;
  std::ifstream in(VINCULUM_SOURCE_DIR "/tests/data/" + file);
  for (std::string line; std::getline(in, line);) {
    if (line.starts_with('#')) continue;
    std::istringstream words(line);
    rows.emplace_back(std::istream_iterator<std::string>(words), std::istream_iterator<std::string>());
  }
  return rows;
}

inline double numberOf(const std::string& text) {
  double value = NAN;
  std::istringstream(text) >> value;
  return value;
}

inline Figure within(double fraction, double published, double ours) {
  return {published, ours, fraction * published};
}

/// To one unit of the second digit.
inline Figure toTwoDigits(double published, double ours, double rounding = 0) {
  return {published, ours, std::pow(10, std::floor(std::log10(published) + 1e-9) - 1), rounding};
}

/// The errors of p1 and p1', and the drift.
inline std::vector<Row> ascherPetzold1(const std::string& table) {
  std::vector<Row> rows;
  for (const auto& w : readTable("ascher-petzold.txt")) {
    if (w[0] != table) continue;
    const auto scene = solved("ascher-petzold-1",
                              {{"method", w[3]},
                               {"stages", w[4]},
                               {"intervals", w[5]},
                               {"projection", w[6]},
                               {"reformulation", table == "4.3" ? "invariants-1" : "direct"}},
                              {{"nu", w[1]}, {"alpha", w[2]}});
    const double position = numberOf(w[7]), velocity = numberOf(w[8]), drift = numberOf(w[9]);
    // With alpha = 2, the paper's own errors stop falling at 1e-13 and depart from their order by 1e-12.
    const bool amplifies = w[2] == "2";
    // The drift is a difference of terms as large as the solution, or as what one interval adds to it.
    const double size = std::max({std::numbers::e, position, velocity / numberOf(w[5])});
    rows.push_back({w[1] + ", " + w[2] + " | " + w[3] + " | " + w[4] + " | " + w[5] + " | " + w[6],
                    {toTwoDigits(position, maxError(*scene, "p1"), amplifies ? 3e-13 : 5e-14),
                     toTwoDigits(velocity, maxError(*scene, "der(p1)"), amplifies ? 3e-12 : 5e-14),
                     toTwoDigits(drift, scene->summary.maxDrift.value(), 2e-15 * size)}});
  }
  return rows;
}

/// The error of x1' for nu = 100, k = 2 and N = 10. The direct rows of Table 4.4 cannot be recomputed from
/// the paper; their figures here are an independent program's.
inline std::vector<Row> ascherPetzold2() {
  std::vector<Row> rows;
  const auto add = [&](const std::string& method, const std::string& form, double published) {
    const auto scene = solved("ascher-petzold-2", {{"method", method}, {"reformulation", form}});
    rows.push_back({method + " | " + form, {toTwoDigits(published, maxError(*scene, "der(x1)"))}});
  };
  add("gauss", "direct", 9.31e1);
  add("radau", "direct", 1.44e4);
  add("gauss", "invariants-2", 4.2e-5);
  add("radau", "invariants-2", 6.7e-5);
  return rows;
}

/// The H1D errors for the functionals R and C: Table 8.
inline std::vector<Row> hankeMaerz2() {
  std::vector<Row> rows;
  const auto add = [&](const std::string& degree, const std::string& cells, double r, double c) {
    Row& row = rows.emplace_back(Row{degree + " | " + cells, {}});
    for (const auto& [functional, published] : {std::pair("R", r), {"C", c}}) {
      const auto scene =
          solved("hanke-maerz-2", {{"stages", degree}, {"intervals", cells}, {"functional", functional}});
      row.figures.push_back(within(0.01, published, scene->summary.h1dError.value()));
      // At this degree the polynomials' own error is far below rounding.
      if (degree == "20") row.figures.back().rounding = 2e-11;
    }
  };
  add("3", "320", 6.74e-4, 6.44e-4);
  add("5", "80", 9.02e-7, 8.50e-7);
  add("10", "5", 8.80e-8, 6.59e-8);
  add("20", "5", 4.47e-12, 5.17e-12);
  return rows;
}

/// The L2 and H1D errors for N = 5: Example 2 with n = 160 (Tables 1 and 3), and Example 3 (Table 6).
inline std::vector<Row> hankeMaerzContinuity() {
  std::vector<Row> rows;
  const auto add = [&](const std::string& example, const std::string& continuity, const std::string& weight,
                       double l2, double h1d) {
    Keys keys{{"intervals", example == "2" ? "160" : "20"}, {"continuity", continuity}};
    if (!weight.empty()) keys.push_back({"continuity_weight", weight});
    const BoundarySummary summary = solved("hanke-maerz-" + example, keys)->summary;
    const double fraction = example == "2" ? 0.01 : 0.03;
    rows.push_back({example + " | " + continuity + " | " + weight,
                    {within(fraction, l2, *summary.l2Error), within(fraction, h1d, *summary.h1dError)}});
  };
  add("2", "elimination", "", 1.12e-8, 1.12e-7);
  add("2", "weighting", "0.1", 1.39e-8, 1.40e-7);
  add("2", "weighting", "1", 1.31e-8, 1.31e-7);
  add("2", "weighting", "100", 1.12e-8, 1.12e-7);
  add("2", "deferred-correction", "10", 1.12e-8, 1.12e-7);
  add("3", "elimination", "", 4.59e-7, 6.49e-7);
  add("3", "deferred-correction", "10", 4.59e-7, 6.49e-7);
  return rows;
}

inline std::vector<Row> singularIndex1() {
  std::vector<Row> rows;
  for (const auto& w : readTable("singular-index-1.txt")) {
    const auto scene = solved("singular-index-1", {{"points", w[0]}, {"stages", w[1]}, {"intervals", w[2]}},
                              {}, {"x1 - X1", "x2 - X2", "x3 - X3", "x4 - X4"});
    const std::vector<double>& mesh = scene->mesh();
    const double offset = w[1] == "1" ? 0 : w[0] == "gauss" ? std::sqrt(3.0) / 6 : 1.0 / 6;
    std::vector<double> points, thousand;
    for (std::size_t i = 1; i < mesh.size(); ++i) {
      for (const double theta : {0.5 - offset, 0.5 + offset})
        points.push_back(std::lerp(mesh[i - 1], mesh[i], theta));
    }
    for (int i = 0; i < 1000; ++i) thousand.push_back(i / 999.0);
    const auto error = [&](const std::vector<double>& times, int first, int end) {
      double largest = 0;
      for (const double time : times) {
        const std::vector<double> values = scene->row(time);
        for (int i = first; i < end; ++i) largest = larger(largest, std::abs(values[i]));
      }
      return largest;
    };
    Row& row = rows.emplace_back(Row{w[0] + " | " + w[1] + " | " + w[2], {}});
    for (const double ours : {error(mesh, 0, 2), error(points, 0, 2), error(mesh, 2, 4), error(points, 2, 4),
                              error(points, 0, 4), error(thousand, 0, 4)}) {
      row.figures.push_back(within(0.001, numberOf(w[3 + row.figures.size()]), ours));
    }
  }
  return rows;
}

/// The amplitude of each column's first harmonic over the interval.
inline std::map<std::string, double> firstHarmonics(SolvedScene& scene) {
  constexpr int samples = 64;
  std::vector<double> sines(scene.columns.size()), cosines(sines);
  for (int i = 0; i < samples; ++i) {
    const std::vector<double> row =
        scene.row(std::lerp(scene.mesh().front(), scene.mesh().back(), 1.0 * i / samples));
    for (std::size_t c = 0; c < row.size(); ++c) {
      sines[c] += row[c] * std::sin(2 * std::numbers::pi * i / samples);
      cosines[c] += row[c] * std::cos(2 * std::numbers::pi * i / samples);
    }
  }
  std::map<std::string, double> amplitudes;
  for (std::size_t c = 0; c < sines.size(); ++c)
    amplitudes[scene.columns[c]] = std::hypot(sines[c], cosines[c]) * 2 / samples;
  return amplitudes;
}

/// Amplitudes of the linearised truck by two methods, and the nonlinear one's first harmonics. Stöver prints
/// no numbers; these are an independent program's, from the frequency response and from shooting.
inline std::vector<Row> truck() {
  auto regularized = firstHarmonics(*solved("truck-linear-periodic"));
  auto projected = firstHarmonics(*solved("truck-linear-periodic", {{"method", "gauss"}}));
  auto nonlinear = firstHarmonics(*solved("truck-periodic"));
  std::vector<Row> rows;
  const auto add = [&](const std::string& name, double linear, double harmonic) {
    rows.push_back({"`" + name + "`",
                    {within(3e-4, linear, regularized[name]), within(3e-4, linear, projected[name]),
                     within(0.01, harmonic, nonlinear[name])}});
  };
  add("rear_wheel", 1.390831e-1, 1.35314e-1);
  add("front_wheel", 5.426747e-2, 5.47109e-2);
  add("chassis", 1.096171e-2, 1.09653e-2);
  add("chassis_pitch", 1.551080e-3, 1.64641e-3);
  add("engine", 2.497378e-2, 2.54158e-2);
  add("engine_pitch", 1.747596e-3, 1.85463e-3);
  add("cabin", 5.881945e-3, 6.00950e-3);
  add("cabin_pitch", 7.796623e-4, 8.13260e-4);
  add("seat", 4.295708e-4, 4.39177e-4);
  add("load", 3.721859e-3, 3.48538e-3);
  add("load_pitch", 2.024529e-3, 1.92233e-3);
  add("lambda(hinge)", 1.608134e5, 1.50296e5);
  return rows;
}

}  // namespace vinculum::figures
