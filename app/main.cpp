#include "app/commands.h"

int main(int argc, char** argv) {
  using namespace vinculum::app;
  const std::vector<Command> commands{runCommand(),   checkCommand(),    explainCommand(), solveCommand(),
                                      modesCommand(), convergeCommand(), sweepCommand(),   listCommand(),
                                      guiCommand(),   renderCommand()};
  return runProgram("vinculum", "Vinculum: constrained mechanics, from a scene file to its motion.", commands,
                    argc, argv);
}
