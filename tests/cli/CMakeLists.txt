xsift_test(cli SOURCES command_test.cpp shell.cpp)
target_compile_definitions(cli_test PRIVATE XSIFT_COMMAND_DIR="$<TARGET_FILE_DIR:xsift_cli>")
add_dependencies(cli_test xsift_cli)
