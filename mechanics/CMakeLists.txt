find_package(yaml-cpp REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(vinculum_mechanics STATIC ${sources})
target_link_libraries(vinculum_mechanics PUBLIC vinculum_core Threads::Threads PRIVATE yaml-cpp)
