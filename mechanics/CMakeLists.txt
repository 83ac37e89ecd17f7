find_package(yaml-cpp REQUIRED)
if(NOT TARGET yaml-cpp::yaml-cpp) # before version 0.8
  add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
endif()
find_package(urdfdom REQUIRED)
find_package(console_bridge REQUIRED)
find_path(TINYXML_INCLUDE_DIR tinyxml.h REQUIRED)
find_library(TINYXML_LIBRARY tinyxml REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(vinculum_mechanics STATIC ${sources})
vinculum_compile_by_folder(vinculum_mechanics)
target_include_directories(vinculum_mechanics SYSTEM PRIVATE ${TINYXML_INCLUDE_DIR})
target_link_libraries(vinculum_mechanics PUBLIC vinculum_core Threads::Threads
                      PRIVATE yaml-cpp::yaml-cpp urdfdom::urdfdom_model console_bridge::console_bridge ${TINYXML_LIBRARY})

set(scene_folder ${PROJECT_SOURCE_DIR}/scenes)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/built_in_files.cpp)
file(GLOB scenes CONFIGURE_DEPENDS ${scene_folder}/*.yaml ${scene_folder}/*.urdf)
add_custom_command(OUTPUT ${embedded}
                   COMMAND ${CMAKE_COMMAND} -DFOLDER=${scene_folder} -DOUTPUT=${embedded}
                           -P ${CMAKE_CURRENT_SOURCE_DIR}/embed_scenes.cmake
                   DEPENDS ${scenes} embed_scenes.cmake VERBATIM)
target_sources(vinculum_mechanics PRIVATE ${embedded})
