cmake_minimum_required(VERSION 3.25)
project(xsift VERSION 0.1.0 DESCRIPTION "grep for XML of any size" LANGUAGES CXX)

option(XSIFT_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(XSIFT_BUILD_BENCH "Build the benchmark's programs" OFF)
option(XSIFT_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/Targets.cmake)

add_subdirectory(xml)
add_subdirectory(compiler)
add_subdirectory(runtime)
add_subdirectory(transducers)
add_subdirectory(viz)
add_subdirectory(engine)
add_subdirectory(cli)

if(XSIFT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(XSIFT_BUILD_BENCH)
  add_subdirectory(bench)
endif()
