xsift_test(viz SOURCES ../cli/shell.cpp dot_test.cpp explain_test.cpp trace_test.cpp USES xsift::xsift)
target_compile_definitions(viz_test PRIVATE XSIFT_COMMAND_DIR="$<TARGET_FILE_DIR:xsift_cli>")

xsift_pytest(page page_test.py)
