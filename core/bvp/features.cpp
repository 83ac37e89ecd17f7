#include "core/bvp/features.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/bvp/mesh.h"
#include "core/symbolic/calculus.h"
#include "core/symbolic/lists.h"
#include "core/symbolic/point_limits.h"

namespace vinculum::bvp {
namespace {

// An argument is uncertain by this much of its terms.
constexpr double argumentRounding = 64 * std::numeric_limits<double>::epsilon();
// Beyond the mesh's own intervals. It is enough for thousands of pulses, and takes about a second.
constexpr int mostPieces = 500000;
// What finding a switch costs.
constexpr int piecesPerSwitch = 6;

bool isOfTime(Expr function) {
  return std::ranges::all_of(variablesOf(function), isTimeOrParameter);
}

std::vector<Expr> roundedTerms(const std::vector<Expr>& arguments, const std::vector<Expr>& variables) {
  const auto magnitude = [](Expr x) { return apply(Op::Abs, x); };
  std::vector<Expr> terms;
  for (const Expr argument : arguments) {
    const bool cancels = argument.op() == Op::Add || argument.op() == Op::Subtract;
    terms.push_back(magnitude(cancels ? argument.operand(0) : argument));
  }
  const SparseExprs slopes = jacobian(arguments, variables);
  for (std::size_t e = 0; e < slopes.values.size(); ++e)
    terms[slopes.rows[e]] += magnitude(slopes.values[e] * variables[slopes.columns[e]]);
  return terms;
}

double spreadOf(const Samples& samples) {
  double low = HUGE_VAL, high = -HUGE_VAL;
  for (const double value : samples) {
    low = std::fmin(low, value);
    high = std::fmax(high, value);
  }
  return high - low;
}

}  // namespace

class FeatureFinder::Scan {
public:
  Scan(FeatureFinder& finder, const Path& path)
      : finder_(finder),
        path_(path),
        jet_(finder.problem_.jet()),
        samples_(finder.watched_.size()),
        singular_(finder.watched_.size()) {}

  Features over(const Vector& mesh) {
    for (interval_ = 0; interval_ + 1 < std::ssize(mesh) && !found_.crowdedAt; ++interval_) {
      whole_ = {mesh[interval_], mesh[interval_ + 1]};
      pending_ = {whole_};
      for (--pieces_; !pending_.empty() && !found_.crowdedAt; ++pieces_) {
        const Piece piece = pending_.back();
        pending_.pop_back();
        examine(piece);
        if (pieces_ > mostPieces) found_.crowdedAt = piece.left;
      }
    }
    std::ranges::sort(found_.switches);
    found_.points = found_.switches;
    for (const auto& [piece, cause] : halvings_) {
      if (!isBesideSingularity(piece, cause)) found_.points.push_back(piece.middle());
    }
    std::ranges::sort(found_.points);
    return std::move(found_);
  }

private:
  struct Piece {
    double left = 0, right = 0;

    double middle() const { return (left + right) / 2; }
  };

  const Vector& at(PointFunction& function, double time) {
    path_(interval_, time, jet_);
    return function(time, finder_.form_.pointOf(jet_));
  }

  // The curve is a polynomial, rounded to its size in the whole interval. Where it starts from 0, that
  // rounding is all there is of it.
  Vector blurByCurve(double time) {
    path_(interval_, whole_.middle(), jet_);
    const Vector sizes = finder_.form_.pointOf(jet_);
    Vector blur = at(*finder_.arguments_, time), point = finder_.form_.pointOf(jet_);
    for (std::size_t i = 0; i < point.size(); ++i)
      point[i] += argumentRounding * genericSlope(0, i) * sizes[i];
    const Vector& moved = (*finder_.arguments_)(time, point);
    for (std::size_t w = 0; w < blur.size(); ++w) blur[w] = std::abs(moved[w] - blur[w]);
    return blur;
  }

  void examine(Piece piece) {
    constexpr std::size_t last = Samples().size() - 1;
    for (std::size_t j = 0; j <= last; ++j) {
      const Vector& values =
          at(*finder_.arguments_, std::lerp(piece.left, piece.right, static_cast<double>(j) / last));
      for (std::size_t w = 0; w < values.size(); ++w) samples_[w][j] = values[w];
    }
    Vector terms, blur;
    std::vector<std::size_t> causes;
    for (std::size_t w = 0; w < samples_.size(); ++w) {
      const Watched::Kind kind = finder_.watched_[w].kind;
      const Samples& x = samples_[w];
      if (!couldHide(kind, x)) continue;
      if (terms.empty()) {
        terms = at(*finder_.terms_, piece.middle());
        blur = blurByCurve(piece.middle());
      }
      const double rounding = std::isfinite(terms[w]) ? argumentRounding * terms[w] : 0;
      const bool isNoise = spreadOf(x) <= std::fmax(rounding, blur[w]);
      if (kind == Watched::Kind::Switch && !isNoise && std::min(x[0], x[last]) < 0 &&
          std::max(x[0], x[last]) >= 0)
        return cutAtSwitch(piece, w);
      if (isNoise || !isWideEnough(piece.left, piece.right)) {
        singular_[w].push_back(piece.middle());
      } else {
        causes.push_back(w);
      }
    }
    if (causes.empty()) return;
    for (const std::size_t w : causes) {
      const Watched::Kind kind = finder_.watched_[w].kind;
      if (kind == Watched::Kind::Step || kind == Watched::Kind::Pole) halvings_.emplace_back(piece, w);
    }
    pending_.insert(pending_.end(), {{piece.middle(), piece.right}, {piece.left, piece.middle()}});
  }

  void cutAtSwitch(Piece piece, std::size_t w) {
    const Samples& x = samples_[w];
    Piece around = piece;
    for (int step = 0; step < 100 && around.left < around.middle() && around.middle() < around.right;
         ++step) {
      const bool isBefore = (at(*finder_.arguments_, around.middle())[w] < 0) == (x.front() < 0);
      (isBefore ? around.left : around.right) = around.middle();
    }
    // A node at the end of an interval must stay before the switch, however the solution is rounded.
    const double early =
        argumentRounding * at(*finder_.terms_, around.left)[w] * (piece.right - piece.left) / spreadOf(x);
    found_.switches.push_back(finder_.isOfTime_[w] || !isFinite({&early, 1})
                                  ? around.right
                                  : std::max(piece.left, around.left - early));
    for (const Piece side : {Piece{around.right, piece.right}, Piece{piece.left, around.left}}) {
      if (isWideEnough(side.left, side.right)) pending_.push_back(side);
    }
    pieces_ += piecesPerSwitch;
  }

  // Halving towards a pole never ends, and its points would be of no use. Pieces are met from left to right.
  bool isBesideSingularity(Piece piece, std::size_t w) const {
    const double width = piece.right - piece.left;
    const auto next = std::ranges::lower_bound(singular_[w], piece.left - width);
    return next != singular_[w].end() && *next <= piece.right + width;
  }

  FeatureFinder& finder_;
  const Path& path_;
  Jet jet_;
  int interval_ = 0, pieces_ = 0;
  Piece whole_;                 // the interval
  std::vector<Piece> pending_;  // the leftmost is last
  std::vector<Samples> samples_;
  std::vector<Vector> singular_;                         // by argument: where halving came to no end
  std::vector<std::pair<Piece, std::size_t>> halvings_;  // each with the argument that called for it
  Features found_;
};

FeatureFinder::FeatureFinder(const Problem& problem, std::span<const Expr> functions, Of what)
    : problem_(problem), form_(typedForm(problem)) {
  std::vector<Expr> arguments;
  for (const Watched& watched : watchedIn(functions)) {
    const bool ofTime = isOfTime(watched.argument);
    if (!ofTime && what == Of::Time) continue;
    watched_.push_back(watched);
    isOfTime_.push_back(ofTime);
    arguments.push_back(watched.argument);
    followsUnknowns_ = followsUnknowns_ || !ofTime;
    switchesWithUnknowns_ = switchesWithUnknowns_ || (!ofTime && watched.kind == Watched::Kind::Switch);
  }
  if (arguments.empty()) return;
  const std::vector<Expr> variables = jetVariables(problem.system.unknowns);
  arguments_.emplace(problem, arguments, variables, false);
  terms_.emplace(problem, roundedTerms(arguments, joined({variables, {problem.graph().time()}})), variables,
                 false);
}

Features FeatureFinder::along(const Vector& mesh, const Path& path) {
  return watched_.empty() ? Features() : Scan(*this, path).over(mesh);
}

Features featuresInTime(const Problem& problem, std::span<const Expr> functions) {
  // Nine samples on each follow a polynomial of any likely degree.
  constexpr int intervals = 16;
  Features features =
      FeatureFinder(problem, functions, FeatureFinder::Of::Time)
          .along(uniformMesh(problem.start, problem.end, intervals), [](int, double, Jet&) {});
  for (Vector* times : {&features.switches, &features.points}) {
    const Vector all = withPoints({problem.start, problem.end}, *times);
    times->assign(all.begin() + 1, all.end() - 1);
  }
  return features;
}

}  // namespace vinculum::bvp
