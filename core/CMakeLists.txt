find_path(KLU_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(KLU_LIBRARY klu REQUIRED)
find_library(AMD_LIBRARY amd REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(simd/kernels_avx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma;-ffp-contract=fast")
  set_source_files_properties(simd/kernels_avx512.cpp
                              PROPERTIES COMPILE_OPTIONS "-mavx512f;-mavx512dq;-mfma;-ffp-contract=fast")
  set(vector_math mvec)
else()
  list(FILTER sources EXCLUDE REGEX "kernels_avx")
endif()

add_library(vinculum_core STATIC ${sources})
vinculum_compile_by_folder(vinculum_core)
# Eigen's decompositions take as long as a folder.
set_source_files_properties(linear/decompositions.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(vinculum_core PRIVATE -fno-math-errno -fopenmp-simd)
target_include_directories(vinculum_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_include_directories(vinculum_core SYSTEM PRIVATE ${KLU_INCLUDE_DIR})
target_link_libraries(vinculum_core PUBLIC fmt::fmt PRIVATE Eigen3::Eigen ${KLU_LIBRARY} ${AMD_LIBRARY} ${vector_math})
