find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)

add_executable(xsift_cli arguments.cpp caret.cpp console.cpp files.cpp main.cpp progress.cpp query_list.cpp select.cpp
                         records.cpp trace.cpp values.cpp)
target_sources(xsift_cli PRIVATE broadcast.cpp broadcast_arguments.cpp command_line.cpp messaging_arguments.cpp
                                 signals.cpp subscribe.cpp)
xsift_configure(xsift_cli)
set_target_properties(xsift_cli PROPERTIES OUTPUT_NAME xsift RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(xsift_cli PRIVATE xsift::xsift CLI11::CLI11 fmt::fmt)
