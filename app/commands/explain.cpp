#include "app/commands.h"
#include "app/results.h"
#include "app/scene_options.h"
#include "mechanics/analysis/derivation_page.h"
#include "mechanics/bvp/explanation.h"

namespace vinculum::app {
namespace {

std::string explanation(const Invocation& call) {
  if (isEquationScene(call.document))
    return explainEquations(call.document, {overridesOf(call)}, call.has("latex"));
  const Model model = modelOf(call);
  return (call.has("latex") ? derivationAsLatex : derivationAsText)(model.name, derive(model));
}

void explain(const Invocation& call) {
  const std::string text = explanation(call);
  if (!call.has("output")) return print(text);
  protectScene(call, call.value("output"));
  OutputFile file(call.value("output"));
  const DeferInterrupt deferred;
  file.write(text);
  file.commit();
}

}  // namespace

Command explainCommand() {
  const Options own{{"latex", "", "Write a LaTeX document"},
                    {"output", "FILE", "Write here, not to standard output", false, 'o'}};
  return {"explain", "Print the derived equations of motion", own + setOptions(), explain};
}

}  // namespace vinculum::app
