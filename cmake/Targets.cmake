# How every target of the project is declared.

# Highway compiles a source that includes foreach_target.h once for each instruction set, by including it in
# itself, which cannot be done from a unity file.
function(xsift_keep_vector_code_out_of_unity target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    if(EXISTS ${source})
      file(STRINGS ${source} found REGEX "#include .hwy/foreach_target.h")
      if(found)
        set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
      endif()
    endif()
  endforeach()
endfunction()

function(xsift_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers
                                           -fno-semantic-interposition $<$<BOOL:${XSIFT_WERROR}>:-Werror>)
  # GCC 12 sees an overlap in "text" + std::string that is not there.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  # Clang reports a deprecated call inside GCC 12's own std::stable_sort. GCC still reports any of ours.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
  if(CMAKE_UNITY_BUILD)
    # Deferred to the end of the folder, when the target has all its sources.
    cmake_language(EVAL CODE "cmake_language(DEFER CALL xsift_keep_vector_code_out_of_unity ${target})")
    # GCC takes a source in a unity file for a header, and so objects to its anonymous namespace.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  endif()
endfunction()

# For the code in which the tests spend their time. Under the sanitizers, optimising doubles the time to compile, so
# the preset asks for it only on these targets.
function(xsift_runs_hot target)
  target_compile_options(${target} PRIVATE ${XSIFT_HOT_OPTIONS})
endfunction()

# xsift_layer(NAME [FOLDER folder] [WITHOUT regex] [SOURCES file...] [USES target...]): one layer of
# docs/architecture.md, as xsift_NAME. By default it has every source in and below the current folder. Its objects
# also go into xsift, the one archive that is installed, so a program needs no other of ours.
function(xsift_layer name)
  cmake_parse_arguments(ARG "" "FOLDER;WITHOUT" "SOURCES;USES" ${ARGN})
  if(NOT ARG_SOURCES)
    cmake_path(APPEND CMAKE_CURRENT_SOURCE_DIR ${ARG_FOLDER} *.cpp OUTPUT_VARIABLE pattern)
    file(GLOB_RECURSE ARG_SOURCES CONFIGURE_DEPENDS ${pattern})
  endif()
  if(ARG_WITHOUT)
    list(FILTER ARG_SOURCES EXCLUDE REGEX ${ARG_WITHOUT})
  endif()
  add_library(xsift_${name} STATIC ${ARG_SOURCES})
  xsift_configure(xsift_${name})
  xsift_runs_hot(xsift_${name})
  target_link_libraries(xsift_${name} PUBLIC ${ARG_USES})
  target_sources(xsift PRIVATE $<TARGET_OBJECTS:xsift_${name}>)
  target_link_libraries(xsift PRIVATE $<BUILD_INTERFACE:xsift_${name}>)
endfunction()

# xsift_test(NAME SOURCES file... [USES target...]): adds to the GoogleTest program NAME_test. Most of a
# test's compile time goes on the libraries' templates, which a unity build pays for once a program. So folders share.
function(xsift_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;USES" ${ARGN})
  if(NOT TARGET ${name}_test)
    add_executable(${name}_test)
    xsift_configure(${name}_test)
    target_link_libraries(${name}_test PRIVATE GTest::gmock GTest::gtest_main)
    target_compile_definitions(${name}_test PRIVATE XSIFT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
  endif()
  target_sources(${name}_test PRIVATE ${ARG_SOURCES})
  target_link_libraries(${name}_test PRIVATE ${ARG_USES})
endfunction()

# xsift_example(NAME SOURCE PRINTED): a program that is built as a user would build it, and must print that file.
function(xsift_example name source printed)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE xsift::xsift)
  add_test(NAME ${name} COMMAND bash -o pipefail -c "./${name} | diff '${printed}' -")
endfunction()

# xsift_pytest(NAME FILE [VARIABLE=VALUE...]): a file or folder of pytest cases, with the command in $XSIFT.
function(xsift_pytest name file)
  cmake_path(ABSOLUTE_PATH file)
  add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m pytest -q -rs -p no:cacheprovider ${file}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set(environment XSIFT=$<TARGET_FILE:xsift_cli> XSIFT_TESTED_BUILD=${PROJECT_BINARY_DIR}
                  PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support ${ARGN})
  # The cost starts these long tests first, so that no core is left idle at the end.
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" COST 10)
endfunction()

# For the layers that run for each stream message. They are many small functions, and GCC stops inlining too soon.
function(xsift_inline_more target)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_BUILD_TYPE MATCHES "^Rel")
    target_compile_options(${target} PRIVATE --param=inline-unit-growth=400 --param=max-inline-insns-auto=80
                                             --param=max-inline-insns-single=300)
  endif()
endfunction()
