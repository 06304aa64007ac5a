find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)

add_executable(xsift_cli
  arguments.cpp broadcast.cpp broadcast_arguments.cpp caret.cpp command_line.cpp console.cpp files.cpp interrupt.cpp
  main.cpp messaging_arguments.cpp progress.cpp query_list.cpp records.cpp select.cpp signals.cpp subscribe.cpp
  trace.cpp values.cpp)
xsift_configure(xsift_cli)
set_target_properties(xsift_cli PROPERTIES OUTPUT_NAME xsift RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(xsift_cli PRIVATE xsift::xsift CLI11::CLI11 fmt::fmt)
