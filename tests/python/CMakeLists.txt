set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/python:${PROJECT_SOURCE_DIR}/tests/support
                XSIFT=$<TARGET_FILE:xsift_cli>
                XSIFT_TESTED_BUILD=${PROJECT_BINARY_DIR} PYTHONDONTWRITEBYTECODE=1)

# Python is not built with ASan, whose library must be loaded first, and it leaks on purpose.
if(XSIFT_ASAN_RUNTIME)
  xsift_find_compiler_library(standard_library libstdc++.so)
  list(APPEND environment LD_PRELOAD=${XSIFT_ASAN_RUNTIME}:${standard_library}
                          ASAN_OPTIONS=detect_leaks=0:exitcode=99:external_symbolizer_path=/usr/bin/addr2line)
endif()

foreach(name library wording dask examples wheel)
  add_test(NAME python_${name} COMMAND ${Python_EXECUTABLE} -m pytest -q -rs -p no:cacheprovider --capture=sys
                                       ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(python_${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 300 COST 10)
endforeach()
set_tests_properties(python_dask PROPERTIES LABELS cluster)
set_tests_properties(python_wheel PROPERTIES LABELS packaging)
