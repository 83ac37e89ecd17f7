cmake_minimum_required(VERSION 3.16)
project(Periods LANGUAGES CXX)

find_package(Vinculum 0.1 REQUIRED)
add_executable(periods periods.cpp)
target_link_libraries(periods PRIVATE Vinculum::vinculum)
