xsift_test(engine SOURCES library_test.cpp packed_test.cpp USES xsift::xsift)
xsift_test(threads SOURCES threads_test.cpp USES xsift::xsift)
xsift_test(flwr SOURCES flwr_test.cpp USES xsift::xsift)

add_test(NAME saxon COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/saxon_test.py)
set_tests_properties(saxon PROPERTIES ENVIRONMENT XSIFT=$<TARGET_FILE:xsift_cli> TIMEOUT 300
                                      SKIP_REGULAR_EXPRESSION "[0-9]+ skipped")

# The program in docs/library.md is built as a user would build it, and must print what the page says.
set(page ${PROJECT_SOURCE_DIR}/docs/library.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
file(READ ${page} text)
string(REGEX MATCH "```cpp\n([^`]*)```[^`]*```text\n([^`]*)```" example "${text}")
set(printed "${CMAKE_MATCH_2}")
file(CONFIGURE OUTPUT library_example.cpp CONTENT "${CMAKE_MATCH_1}" @ONLY)
add_executable(library_example ${CMAKE_CURRENT_BINARY_DIR}/library_example.cpp)
target_link_libraries(library_example PRIVATE xsift::xsift)
add_test(NAME Library.PrintsWhatTheManualSays COMMAND library_example)
set_tests_properties(Library.PrintsWhatTheManualSays PROPERTIES PASS_REGULAR_EXPRESSION "^${printed}$")
