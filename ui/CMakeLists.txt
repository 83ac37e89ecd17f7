find_package(Qt6 REQUIRED COMPONENTS Widgets PrintSupport Svg)
find_package(QCustomPlotQt6 REQUIRED)
# Without a list of components, VTK looks for Qt 5.
find_package(VTK 9.1 REQUIRED COMPONENTS CommonCore FiltersCore IOOggTheora IOXML RenderingOpenGL2)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(vinculum_ui STATIC ${sources})
vinculum_compile_by_folder(vinculum_ui)
# Qt's OpenGL headers and VTK's exclude each other.
set_source_files_properties(viewport/gl_context.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(vinculum_ui PROPERTIES AUTOMOC ON)
# The work is done in the libraries below; optimising the widgets further only slows the build.
target_compile_options(vinculum_ui PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(vinculum_ui PUBLIC vinculum_mechanics Qt6::Widgets
                                  PRIVATE Qt6::PrintSupport Qt6::Svg QCustomPlotQt6::QCustomPlotQt6 ${VTK_LIBRARIES})
vtk_module_autoinit(TARGETS vinculum_ui MODULES ${VTK_LIBRARIES})
