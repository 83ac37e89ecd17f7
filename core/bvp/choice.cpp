#include <fmt/format.h>

#include "core/bvp/methods.h"
#include "core/error.h"
#include "core/linear/elimination.h"

namespace vinculum::bvp {
namespace {

void require(bool holds, const std::string& message) {
  if (!holds) throw Error(Failure::Input, message);
}

void checkTolerance(const Options& options) {
  const double tolerance = options.tolerance.value_or(1e-9);
  require(tolerance >= 1e-15 && tolerance < 1,
          fmt::format("tolerance = {}; it must be at least 1e-15 and less than 1", tolerance));
}

int stagesFor(Method method, const Options& options) {
  const bool leastSquares = method == Method::LeastSquares;
  const bool tight = !options.intervals && options.tolerance.value_or(1e-9) < 1e-6;
  const int stages = options.stages.value_or(leastSquares ? (tight ? 8 : 6) : (tight ? 6 : 4));
  const int most = leastSquares ? 20 : laneCount;
  require(stages >= 1 && stages <= most,
          fmt::format("stages = {}; {} takes 1 to {}", stages, methodNames[static_cast<int>(method)], most));
  const int nodes = options.nodes.value_or(stages + 1);
  require(!leastSquares || (nodes > stages && nodes <= 64),
          fmt::format("nodes = {}; with {} stages it must be from {} to 64", nodes, stages, stages + 1));
  return stages;
}

std::unique_ptr<Scheme> makeScheme(Method method, const Problem& problem, const Options& options,
                                   const Curve& guess) {
  const int stages = stagesFor(method, options);
  if (method == Method::RegularizedRadau) return regularizedScheme(problem, stages, guess);
  if (method == Method::LeastSquares) return leastSquaresScheme(problem, options, stages, guess);
  if (method == Method::Interior)
    return implicitScheme(problem, interiorPoints(options.points, stages), guess);
  const ExtendedVector points = (method == Method::Gauss ? gaussRule(stages) : radauRule(stages)).nodes;
  try {
    return projectedScheme(problem, options, points, guess);
  } catch (const Unsuitable& first) {
    // Fully implicit equations of index 1 need no projection.
    try {
      return implicitScheme(problem, points, guess);
    } catch (const Unsuitable&) {
      throw first;
    }
  }
}

// The end at which the equations are not finite, or lose a highest derivative.
std::optional<double> singularEnd(const Problem& problem, const Curve& guess) {
  const Form form = typedForm(problem);
  PointFunction equations(problem, form.system.residuals, jetVariables(form.system.unknowns));
  const GenericPoint point = genericPoint(problem, guess, equations, form.components());
  const auto leadingRank = [&](double time) {
    const Matrix jacobian = equations.jacobian(time, point.values);
    if (!isFinite(jacobian.values()) || !isFinite(equations(time, point.values))) return -1;
    return rankByElimination(pickColumns(jacobian, form.highestColumns()));
  };
  const int inside = leadingRank(point.time);
  for (const double time : {problem.start, problem.end}) {
    if (leadingRank(time) < inside) return time;
  }
  return {};
}

Choice chooseAutomatically(const Problem& problem, const Options& options, const Curve& guess) {
  Choice choice;
  const auto works = [&](Method method, const auto& make) {
    try {
      choice.method = method;
      choice.scheme = make();
      return true;
    } catch (const Unsuitable&) {
      return false;
    }
  };
  const auto plainly = [&](Method method) {
    return works(method, [&] { return makeScheme(method, problem, options, guess); });
  };
  const auto because = [&](const std::string& reason) {
    choice.reason = fmt::format(fmt::runtime(reason), choice.scheme->structure().index);
    return std::move(choice);
  };

  if (options.stages > laneCount && plainly(Method::LeastSquares)) {
    return because("only least-squares takes more than 8 stages");
  }
  if (const auto time = singularEnd(problem, guess); time && plainly(Method::Interior)) {
    return because(fmt::format("the equations are singular at t = {}, and their index is at most 1", *time));
  }
  const bool initial = problem.isInitialValueProblem();
  const Method projected = initial ? Method::Radau : Method::Gauss;
  if (works(projected, [&] {
        const int stages = stagesFor(projected, options);
        return projectedScheme(problem, options, (initial ? radauRule(stages) : gaussRule(stages)).nodes,
                               guess);
      })) {
    const int index = choice.scheme->structure().index;
    return because(std::string(index == 0   ? "the equations are ordinary differential equations"
                               : index == 1 ? "the equations have index 1"
                                            : "the equations have index {} and Hessenberg form") +
                   (initial ? ", with no condition at the end" : ", with a condition at the end"));
  }
  if (plainly(Method::RegularizedRadau))
    return because("the equations are linear and fully implicit, of index {}");
  if (plainly(Method::Radau)) return because("the equations are nonlinear and fully implicit, of index {}");
  choice.method = Method::LeastSquares;
  choice.scheme = makeScheme(choice.method, problem, options, guess);
  return because("the equations have index {}, and a form that no other method takes");
}

}  // namespace

Choice chooseScheme(const Problem& problem, const Options& options, const Curve& guess) {
  checkTolerance(options);
  try {
    if (options.method == Method::Auto) return chooseAutomatically(problem, options, guess);
    return {options.method, "", makeScheme(options.method, problem, options, guess)};
  } catch (const Unsuitable& why) {
    try {
      const DerivativeArray array(problem, madeContinuous(firstOrderForm(problem)), guess);
    } catch (const Unsuitable&) {
      throw Error(
          Failure::Input,
          "the equations do not determine the unknowns: one of them repeats or contradicts the others, or "
          "their derivatives; look for an equation that is typed twice, or an unknown that none fixes");
    }
    if (options.method == Method::Auto) throw Error(Failure::Input, why.what());
    throw Error(Failure::Input, fmt::format("the method {} does not apply: {}; try --method auto",
                                            methodNames[static_cast<int>(options.method)], why.what()));
  }
}

}  // namespace vinculum::bvp
