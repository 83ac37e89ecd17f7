# libFuzzer targets, built only on request and only by Clang:
#   cmake -B build-fuzz -DCMAKE_CXX_COMPILER=clang++ -DVINCULUM_GUI=OFF -DVINCULUM_FUZZ=ON
#   cmake --build build-fuzz --target expression_fuzzer scene_fuzzer
#   mkdir corpus && build-fuzz/bin/scene_fuzzer -dict=tests/fuzz/words.dict -max_total_time=600 corpus scenes
option(VINCULUM_FUZZ "Build the libraries for fuzzing (needs Clang)" OFF)
set(fuzzers expression_fuzzer scene_fuzzer)
if(NOT VINCULUM_FUZZ)
  # Never built; this gives clang-tidy their compile commands.
  list(TRANSFORM fuzzers APPEND .cpp)
  add_library(fuzzers OBJECT EXCLUDE_FROM_ALL ${fuzzers})
  target_link_libraries(fuzzers PRIVATE vinculum_mechanics)
  return()
endif()

set(checks -O1 -gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
foreach(library vinculum_core vinculum_mechanics)
  target_compile_options(${library} PUBLIC ${checks} -fsanitize=fuzzer-no-link)
endforeach()
foreach(fuzzer ${fuzzers})
  add_executable(${fuzzer} EXCLUDE_FROM_ALL ${fuzzer}.cpp)
  target_link_libraries(${fuzzer} PRIVATE vinculum_mechanics)
  target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer,address,undefined)
endforeach()
