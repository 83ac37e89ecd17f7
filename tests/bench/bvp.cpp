// Writes the manual's page of boundary value figures to standard output. Fails if a figure misses its
// published value, if time or memory grows faster than the mesh, or if Hanke and März's Example 2 is too
// slow.
#include <fmt/format.h>
#include <malloc.h>

#include <ctime>

#include "mechanics/reading/load.h"
#include "tests/support/boundary_figures.h"

using namespace vinculum;
using namespace vinculum::figures;

namespace {

int misses = 0;

void require(bool holds, const std::string& what) {
  if (holds) return;
  fmt::print(stderr, "missed: {}\n", what);
  ++misses;
}

void printHeader(const std::string& header) {
  fmt::print("\n| {} |\n|", header);
  for (auto columns = std::ranges::count(header, '|') + 1; columns > 0; --columns) fmt::print("---|");
  fmt::print("\n");
}

void printTable(const std::string& header, const std::vector<Row>& rows, int digits) {
  printHeader(header);
  for (const Row& row : rows) {
    fmt::print("| {} |", row.label);
    for (const Figure& figure : row.figures) {
      fmt::print(" {0:.{2}e} / {1:.{3}e}{4} |", figure.published, figure.ours, digits - 1,
                 std::max(digits - 1, 2), figure.agrees() ? "" : " *");
      require(figure.holds(), row.label);
    }
    fmt::print("\n");
  }
}

struct Cost {
  double seconds = HUGE_VAL, megabytes = 0;
};

// The least processor time of several solves, from the scene's text to the checked solution, and the most
// heap.
Cost costOf(const std::string& scene, const Keys& keys, int repeats) {
  Document document = loadDocument(scene);
  std::erase_if(document.root.children, [](const Node& node) { return node.key == "exact"; });
  const auto heap = [] {
    const struct mallinfo2 info = mallinfo2();
    return static_cast<double>(info.uordblks + info.hblkhd) / 1e6;
  };
  Cost cost;
  const double before = heap();
  solveScene(document, {{}, keys, {}, [&](const std::string&) {
                          cost.megabytes = std::max(cost.megabytes, heap() - before);
                          return true;
                        }});
  for (int i = 0; i < repeats; ++i) {
    const std::clock_t start = std::clock();
    solveScene(document, {{}, keys});
    cost.seconds = std::min(cost.seconds, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  return cost;
}

void printCosts() {
  fmt::print(
      "\n## Time and memory\n\nProcessor time on one core, the least of several runs, and the heap's peak. "
      "Each includes deriving and\ncompiling the equations, and the check on a second mesh. The last column "
      "is the exponent of the growth from\n1,000 to 10,000 intervals: 1 is linear.\n");
  printHeader("method | scene | stages | 100 intervals | 1,000 | 10,000 | time, memory");
  const std::vector<std::array<std::string, 3>> cases{{"gauss", "hanke-maerz-2", "4"},
                                                      {"regularized-radau", "hanke-maerz-2", "4"},
                                                      {"least-squares", "hanke-maerz-2", "5"},
                                                      {"interior", "singular-index-1", "2"}};
  for (const auto& [method, scene, stages] : cases) {
    fmt::print("| `{}` | `{}` | {} |", method, scene, stages);
    std::vector<Cost> costs;
    for (const char* intervals : {"100", "1000", "10000"}) {
      costs.push_back(costOf(scene, {{"method", method}, {"stages", stages}, {"intervals", intervals}}, 3));
      fmt::print(" {:.1f} ms, {:.1f} MB |", 1e3 * costs.back().seconds, costs.back().megabytes);
    }
    const double time = std::log10(costs[2].seconds / costs[1].seconds);
    const double memory = std::log10(costs[2].megabytes / costs[1].megabytes);
    fmt::print(" {:.2f}, {:.2f} |\n", time, memory);
    require(time < 1.2 && memory < 1.1, "linear growth of " + method);
  }
  const double seconds = costOf("hanke-maerz-2", {}, 30).seconds;
  fmt::print(
      "\nHanke and März's Example 2 with N = 5 and n = 80 takes {:.1f} ms, measured in the same way.\n",
      1e3 * seconds);
  require(seconds < 0.01, "Example 2 in under 10 ms");
}

}  // namespace

int main() {
  fmt::print(
      "# The papers' figures, and ours\n\nEach cell reads *published / ours*. A star marks a pair that "
      "differs by more than the bound stated, but by no more\nthan rounding errors can make. The tests hold "
      "every figure to the larger of the two. This page is written by\n\n    cmake --build build --target "
      "bvp-bench && "
      "build/bench/bvp-bench > docs/boundary-figures.md\n");

  fmt::print(
      "\n## Projected collocation\n\nAscher and Petzold, *Projected collocation for higher-order "
      "higher-index differential-algebraic equations*.\nThe largest errors at the mesh points, to one unit "
      "of the second digit. Rounding can make 5e-14 of p1 and p1' (3e-13 and\n3e-12 for α = 2), and of the "
      "drift, 2e-15 of the solution's size. One row of their Example 1 is\n\n```sh\nvinculum solve "
      "ascher-petzold-1 --set "
      "nu=50 --method radau --stages 2 --intervals 80 --projection position --summary -\n```\n");
  for (const std::string table : {"4.1", "4.2", "4.3"}) {
    fmt::print("\nTable {}{}:\n", table, table == "4.3" ? ", with `reformulation: invariants-1`" : "");
    printTable("ν, α | method | k | N | projection | p1 | p1' | drift", ascherPetzold1(table), 2);
  }
  fmt::print(
      "\nExample 2 (`ascher-petzold-2`), with ν = 100, k = 2 and N = 10. The `direct` rows of the paper's "
      "Table 4.4 read\n1.2e+02 and 4.4e+04. Neither we nor an independent program get those; the first "
      "figure below is that\nprogram's. The paper's conclusion stands.\n");
  printTable("method | reformulation | x1'", ascherPetzold2(), 2);

  const auto layer = solved("ascher-spiteri-layer");
  fmt::print(
      "\n## Radau collocation of the regularised equations\n\nStöver, *Collocation methods for solving "
      "linear differential-algebraic boundary value problems*. For the layer\nproblem "
      "(`ascher-spiteri-layer`, k = 4) he reports an error of 3e-4 at 28 mesh points; ours is {:.1e} on {} "
      "intervals.\n\nFor the truck he shows a plot, so the first figures here are an independent program's: "
      "amplitudes of\n`truck-linear-periodic` by two methods (to 0.03%), and first harmonics of "
      "`truck-periodic` (to 1%). That program\ntook its forces from a source that drops one small moment on "
      "the load; the seat's linear figure includes it.\n",
      maxError(*layer), layer->summary.intervals);
  printTable("column | `regularized-radau` | `gauss` | nonlinear", truck(), 5);

  fmt::print(
      "\n## Least-squares collocation\n\nHanke and März, *Towards a reliable implementation of least-squares "
      "collocation for higher index\ndifferential-algebraic equations*, part 2. The H1D error of Example 2 "
      "(`hanke-maerz-2`), to 1%; for N = 20, rounding can make 2e-11:\n");
  printTable("N | n | functional R | functional C", hankeMaerz2(), 3);
  fmt::print(
      "\nWith N = 5: Example 2 for n = 160 and R, to 1%; Example 3 (`hanke-maerz-3`, index 4) for n = 20 and "
      "C, to 3%.\n");
  printTable("example | continuity | ω | L2 | H1D", hankeMaerzContinuity(), 3);

  fmt::print(
      "\n## Collocation at interior points\n\nDick, Koch, März and Weinmüller, *Convergence of collocation "
      "schemes for boundary value problems in nonlinear index 1 DAEs\nwith a singular point* "
      "(`singular-index-1`). The largest errors of "
      "the differential and algebraic unknowns at the mesh points, the\ncollocation points, and 1000 equally "
      "spaced points, to 0.1%:\n");
  printTable(
      "points | k | N | differential, mesh | differential, collocation | algebraic, mesh | algebraic, "
      "collocation | all, collocation | all, 1000",
      singularIndex1(), 4);

  printCosts();
  return misses == 0 ? 0 : 1;
}
