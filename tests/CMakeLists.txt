find_package(Qt6 REQUIRED COMPONENTS Test)

add_library(race_checks OBJECT EXCLUDE_FROM_ALL support/race_checks.cpp)

# One program and one ctest entry for tests/FOLDER/NAME_test.cpp, both called FOLDER_NAME_test.
function(vinculum_test source name_variable)
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR}/tests ${source})
  string(REGEX REPLACE "\\.cpp$" "" name ${name})
  string(REPLACE "/" "_" name ${name})
  add_executable(${name} ${source})
  set_target_properties(${name} PROPERTIES AUTOMOC ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_compile_options(${name} PRIVATE -O0)
  target_compile_definitions(${name} PRIVATE VINCULUM_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                             VINCULUM_BINARY_DIR="${PROJECT_BINARY_DIR}")
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PRIVATE Qt6::Test $<$<CONFIG:Sanitized>:race_checks> ${ARGN})
  set(${name_variable} ${name} PARENT_SCOPE)
endfunction()

# Gives each test of the calling folder a time limit, so that one that hangs fails. It is many times what the slowest
# needs, since the machine may be busy. Call it deferred, and it covers the tests that are added further down.
function(vinculum_limit_time)
  set(seconds 900)
  if(CMAKE_BUILD_TYPE STREQUAL Sanitized)
    set(seconds 3600)
  endif()
  get_directory_property(tests TESTS)
  foreach(test ${tests})
    get_test_property(${test} TIMEOUT own_limit)
    if(NOT own_limit)
      set_tests_properties(${test} PROPERTIES TIMEOUT ${seconds})
    endif()
  endforeach()
endfunction()
cmake_language(DEFER CALL vinculum_limit_time)

# The numerical tests run on the fastest instruction set of this processor, and as NAME.SET on each slower one.
include(CheckCXXSourceRuns)
check_cxx_source_runs([[int main() { return !__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"); }]]
                      PROCESSOR_HAS_AVX2)
check_cxx_source_runs(
  [[int main() { return !__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512dq"); }]]
  PROCESSOR_HAS_AVX512)
set(slower_sets)
if(PROCESSOR_HAS_AVX2)
  list(APPEND slower_sets portable)
  if(PROCESSOR_HAS_AVX512)
    list(APPEND slower_sets avx2)
  endif()
endif()

set(library_of_core vinculum_core)
set(library_of_mechanics vinculum_mechanics)
set(library_of_library Vinculum::vinculum Threads::Threads)
set(library_of_app vinculum_mechanics)
foreach(layer core mechanics library app)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*_test.cpp)
  foreach(source ${sources})
    vinculum_test(${source} name ${library_of_${layer}})
    if(layer STREQUAL app)
      add_dependencies(${name} vinculum)
    endif()
    add_test(NAME ${name} COMMAND ${name})
    if(layer MATCHES "core|mechanics")
      foreach(set ${slower_sets})
        add_test(NAME ${name}.${set} COMMAND ${name})
        set_tests_properties(${name}.${set} PROPERTIES ENVIRONMENT VINCULUM_SIMD=${set})
      endforeach()
    endif()
  endforeach()
endforeach()

# tests/app/NAME_test.sh drives the programs from a shell, as app_NAME_test.
file(GLOB scripts CONFIGURE_DEPENDS app/*_test.sh)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME app_${name} COMMAND ${script} ${PROJECT_BINARY_DIR})
endforeach()
# It passes wide vectors only between functions of its own.
target_compile_options(core_kernels_test PRIVATE -Wno-psabi)
set_tests_properties(app_sweep_test library_scene_test PROPERTIES LABELS threads)

add_subdirectory(bench)
add_subdirectory(fuzz)

if(VINCULUM_GUI)
  add_library(leak_checks OBJECT EXCLUDE_FROM_ALL support/leak_checks.cpp)
  if(CMAKE_BUILD_TYPE STREQUAL Sanitized)
    target_link_libraries(vinculum_ui INTERFACE leak_checks $<TARGET_OBJECTS:leak_checks>)
  endif()
  add_subdirectory(ui)
endif()
