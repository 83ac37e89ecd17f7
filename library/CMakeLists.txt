# One shared library that exports one header, so that its users need none of Vinculum's own dependencies.
set_target_properties(vinculum_core vinculum_mechanics PROPERTIES POSITION_INDEPENDENT_CODE ON
                      CXX_VISIBILITY_PRESET hidden)

add_library(vinculum_library SHARED vinculum.cpp)
add_library(Vinculum::vinculum ALIAS vinculum_library)
set_target_properties(vinculum_library PROPERTIES OUTPUT_NAME vinculum EXPORT_NAME vinculum VERSION ${PROJECT_VERSION}
                      SOVERSION 0 CXX_VISIBILITY_PRESET hidden)
target_sources(vinculum_library PUBLIC FILE_SET HEADERS BASE_DIRS include FILES include/vinculum/vinculum.h)
target_link_libraries(vinculum_library PRIVATE vinculum_mechanics)

# The tests build the example against an installed copy. This target lets tools see how it compiles.
add_executable(vinculum_example EXCLUDE_FROM_ALL example/periods.cpp)
target_link_libraries(vinculum_example PRIVATE Vinculum::vinculum)
