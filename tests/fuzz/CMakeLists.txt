# libFuzzer targets. `cmake --workflow --preset fuzz` builds them with Clang and runs each for ten minutes.
option(VINCULUM_FUZZ "Build the libraries for fuzzing (needs Clang)" OFF)
set(fuzzers expression_fuzzer scene_fuzzer run_fuzzer mesh_fuzzer)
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
add_custom_target(fuzzers)
cmake_language(DEFER CALL vinculum_limit_time)
foreach(fuzzer ${fuzzers})
  add_executable(${fuzzer} EXCLUDE_FROM_ALL ${fuzzer}.cpp)
  add_dependencies(fuzzers ${fuzzer})
  target_link_libraries(${fuzzer} PRIVATE vinculum_mechanics)
  target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer,address,undefined)

  # Each keeps its corpus, and any input that fails, in a folder of its name.
  set(folder ${PROJECT_BINARY_DIR}/${fuzzer})
  file(MAKE_DIRECTORY ${folder}/corpus)
  set(seeds ${PROJECT_SOURCE_DIR}/scenes)
  if(fuzzer STREQUAL expression_fuzzer)
    set(seeds -max_len=256)
  elseif(fuzzer STREQUAL mesh_fuzzer)
    set(seeds ${CMAKE_CURRENT_SOURCE_DIR}/meshes)
  endif()
  # A scene near the limits is allowed, and is slow and large under the sanitizers.
  add_test(NAME ${fuzzer} WORKING_DIRECTORY ${folder}
           COMMAND ${fuzzer} -dict=${CMAKE_CURRENT_SOURCE_DIR}/words.dict -max_total_time=600 -timeout=200
                   -rss_limit_mb=8000 -print_final_stats=1 corpus ${seeds})
  set_tests_properties(${fuzzer} PROPERTIES LABELS fuzz)
endforeach()
