# `./start bench` builds and runs this. A peer that is not installed is left out of the comparison.
add_executable(vinculum-bench EXCLUDE_FROM_ALL main.cpp problems.cpp search.cpp report.cpp plot.cpp figures.cpp
                                               contacts.cpp contender_vinculum.cpp)
set_target_properties(vinculum-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
target_compile_definitions(vinculum-bench PRIVATE VINCULUM_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                  VINCULUM_BINARY_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(vinculum-bench PRIVATE vinculum_mechanics)
add_custom_target(bench)
add_dependencies(bench vinculum-bench vinculum)

function(vinculum_peer name header)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${name})
  if(${name}_INCLUDE_DIR)
    string(TOUPPER ${name} capitals)
    target_sources(vinculum-bench PRIVATE contender_${name}.cpp)
    set_property(SOURCE main.cpp contacts.cpp APPEND PROPERTY COMPILE_DEFINITIONS VINCULUM_HAS_${capitals})
    target_include_directories(vinculum-bench SYSTEM PRIVATE ${${name}_INCLUDE_DIR})
    target_link_libraries(vinculum-bench PRIVATE ${ARGN})
  endif()
endfunction()

# Simbody holds an older SUNDIALS under the same names. So IDA is linked first, and hidden from it.
vinculum_peer(ida ida/ida.h :libsundials_ida.a)
target_link_options(vinculum-bench PRIVATE LINKER:--exclude-libs,ALL)
vinculum_peer(simbody Simbody.h SimTKsimbody SimTKmath SimTKcommon)
vinculum_peer(mujoco mujoco/mujoco.h mujoco)
if(mujoco_INCLUDE_DIR)
  target_sources(vinculum-bench PRIVATE contacts_mujoco.cpp)
endif()
# Debian builds Simbody with assertions on, and the layout of its State depends on that. Its headers predate C++20.
set_source_files_properties(contender_simbody.cpp PROPERTIES COMPILE_OPTIONS "-UNDEBUG;-std=c++17")

# Writes docs/boundary-figures.md.
add_executable(bvp-bench EXCLUDE_FROM_ALL bvp.cpp)
set_target_properties(bvp-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
target_compile_options(bvp-bench PRIVATE -O0)
target_compile_definitions(bvp-bench PRIVATE VINCULUM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(bvp-bench PRIVATE vinculum_mechanics)
add_dependencies(bench bvp-bench)
