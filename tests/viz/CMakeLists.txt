xsift_test(viz SOURCES ../cli/shell.cpp dot_test.cpp explain_test.cpp trace_test.cpp USES xsift::xsift)
target_compile_definitions(viz_test PRIVATE XSIFT_COMMAND_DIR="$<TARGET_FILE_DIR:xsift_cli>")

add_test(NAME page COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/page_test.py)
set_tests_properties(page PROPERTIES ENVIRONMENT XSIFT=$<TARGET_FILE:xsift_cli> TIMEOUT 300)
