find_package(yaml-cpp REQUIRED)
find_package(urdfdom REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(vinculum_mechanics STATIC ${sources})
vinculum_compile_by_folder(vinculum_mechanics)
target_link_libraries(vinculum_mechanics PUBLIC vinculum_core Threads::Threads PRIVATE yaml-cpp urdfdom::urdfdom_model)

set(scene_folder ${PROJECT_SOURCE_DIR}/scenes)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/built_in_files.cpp)
file(GLOB scenes CONFIGURE_DEPENDS ${scene_folder}/*.yaml ${scene_folder}/*.urdf)
add_custom_command(OUTPUT ${embedded}
                   COMMAND ${CMAKE_COMMAND} -DFOLDER=${scene_folder} -DOUTPUT=${embedded}
                           -P ${CMAKE_CURRENT_SOURCE_DIR}/embed_scenes.cmake
                   DEPENDS ${scenes} embed_scenes.cmake VERBATIM)
target_sources(vinculum_mechanics PRIVATE ${embedded})
