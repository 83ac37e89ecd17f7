#include "app/command.h"

#include <fmt/format.h>

#include "app/arguments.h"
#include "app/terminal.h"
#include "core/simd/kernels.h"
#include "core/text.h"
#include "mechanics/io/output_file.h"
#include "mechanics/reading/load.h"

namespace vinculum::app {

Options operator+(Options first, const Options& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::string Invocation::value(const std::string& option, const std::string& otherwise) const {
  return has(option) && !options.at(option).empty() ? options.at(option).back() : otherwise;
}

std::vector<std::string> Invocation::values(const std::string& option) const {
  return has(option) ? options.at(option) : std::vector<std::string>();
}

std::vector<std::string> Invocation::items(const std::string& option) const {
  std::vector<std::string> all;
  for (const std::string& list : values(option)) {
    for (std::string& item : splitAtCommas(list)) all.push_back(std::move(item));
  }
  return all;
}

int runProgram(const std::string& program, const std::string& summary, const std::vector<Command>& commands,
               int argc, const char* const* argv) {
  handleSignals();
  Invocation call;
  try {
    const Command* command = parseArguments(program, summary, commands, {argv + 1, argv + argc}, call);
    if (command == nullptr) return 0;
    chosenKernels();  // a wrong VINCULUM_SIMD is refused before any work is done
    if (command->scene == Command::Scene::Parsed) {
      call.document = readDocument(call.scene);
      parseDocument(call.document);
    }
    command->run(call);
    return 0;
  } catch (const ClosedPipe&) {
    return 0;
  } catch (const Error& error) {
    tell((error.location().line > 0 ? "" : program + ": ") + describe(error, call.document));
    return static_cast<int>(error.failure());
  } catch (const std::bad_alloc&) {
    tell(program + ": out of memory; try a smaller scene");
  } catch (const std::exception& fault) {
    tell(fmt::format("{}: internal error, please report it with the scene: {}", program, fault.what()));
  }
  return static_cast<int>(Failure::Numerics);
}

}  // namespace vinculum::app
