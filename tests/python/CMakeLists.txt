set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/python:${PROJECT_SOURCE_DIR}/tests/support
                XSIFT=$<TARGET_FILE:xsift_cli>
                XSIFT_TESTED_BUILD=${PROJECT_BINARY_DIR} PYTHONDONTWRITEBYTECODE=1)

# Python is not built with ASan, whose library must be loaded first, and it leaks on purpose.
if(CMAKE_CXX_FLAGS MATCHES "sanitize=address")
  foreach(library libasan.so libstdc++.so)
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=${library} OUTPUT_VARIABLE path
                    OUTPUT_STRIP_TRAILING_WHITESPACE)
    list(APPEND preloaded ${path})
  endforeach()
  list(JOIN preloaded ":" preloaded)
  list(APPEND environment LD_PRELOAD=${preloaded} ASAN_OPTIONS=detect_leaks=0:exitcode=99)
endif()

foreach(name library wording dask examples wheel)
  add_test(NAME python_${name} COMMAND ${Python_EXECUTABLE} -m pytest -q -rs -p no:cacheprovider --capture=sys
                                       ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(python_${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 300)
endforeach()
