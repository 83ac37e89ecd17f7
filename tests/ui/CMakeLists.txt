find_program(XVFB_RUN xvfb-run)
cmake_language(DEFER CALL vinculum_limit_time)

add_library(window_driver STATIC driver.cpp)
target_compile_options(window_driver PRIVATE -O0)
target_link_libraries(window_driver PUBLIC vinculum_ui Qt6::Test)

# This one needs no display.
vinculum_test(${CMAKE_CURRENT_SOURCE_DIR}/threads_test.cpp name vinculum_ui)
add_test(NAME ${name} COMMAND ${name})
set_tests_properties(${name} PROPERTIES LABELS threads)

file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
list(FILTER sources EXCLUDE REGEX "/threads_test\\.cpp$")
foreach(source ${sources})
  vinculum_test(${source} name window_driver)
  add_dependencies(${name} vinculum vinculum-gui)
  # Each has a display of its own, since it needs the keyboard's focus. Different first numbers keep two that
  # start together from choosing the same one.
  list(FIND sources ${source} index)
  math(EXPR display "140 + 20 * ${index}")
  add_test(NAME ${name} COMMAND ${XVFB_RUN} -n ${display} -a -s "-screen 0 1920x1200x24" $<TARGET_FILE:${name}>)
endforeach()

add_executable(vinculum-window-bench EXCLUDE_FROM_ALL ../bench/window_bench.cpp)
set_target_properties(vinculum-window-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
target_link_libraries(vinculum-window-bench PRIVATE vinculum_ui)
add_custom_target(window-bench COMMAND ${XVFB_RUN} -a -s "-screen 0 1920x1200x24" $<TARGET_FILE:vinculum-window-bench>
                  DEPENDS vinculum-window-bench USES_TERMINAL)
