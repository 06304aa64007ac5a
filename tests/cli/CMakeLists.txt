find_package(nlohmann_json REQUIRED)

xsift_test(cli SOURCES command_test.cpp input_test.cpp shared_inputs_test.cpp shell.cpp
               USES xsift_oracle nlohmann_json::nlohmann_json)
target_compile_definitions(cli_test PRIVATE XSIFT_COMMAND_DIR="$<TARGET_FILE_DIR:xsift_cli>")
add_dependencies(cli_test xsift_cli)
