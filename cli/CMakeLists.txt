find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(xsift_cli ${sources})
xsift_configure(xsift_cli)
set_target_properties(xsift_cli PROPERTIES OUTPUT_NAME xsift RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(xsift_cli PRIVATE xsift::xsift CLI11::CLI11 fmt::fmt)
