find_package(CLI11 REQUIRED)

# What both programs share: every source here but the two main()s.
file(GLOB shared CONFIGURE_DEPENDS *.cpp)
list(FILTER shared EXCLUDE REGEX "/(main|gui[^/]*)\\.cpp$")
add_library(vinculum_app STATIC ${shared})
vinculum_compile_by_folder(vinculum_app)
target_link_libraries(vinculum_app PUBLIC vinculum_mechanics PRIVATE CLI11::CLI11)
# Optimising CLI11 takes long and gains nothing.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0
                                                     COMPILE_DEFINITIONS VINCULUM_VERSION="${PROJECT_VERSION}")

file(GLOB commands CONFIGURE_DEPENDS commands/*.cpp)
add_executable(vinculum main.cpp ${commands})
vinculum_compile_by_folder(vinculum)
target_link_libraries(vinculum PRIVATE vinculum_app)

if(VINCULUM_GUI)
  add_executable(vinculum-gui gui_main.cpp gui_render.cpp)
  target_link_libraries(vinculum-gui PRIVATE vinculum_app vinculum_ui)
endif()
