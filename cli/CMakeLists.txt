find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)

# All but main() is a library, which packaging/ also reads to write the man page and the completions.
file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
add_library(xsift_commands STATIC ${sources})
xsift_configure(xsift_commands)
target_link_libraries(xsift_commands PUBLIC xsift::xsift fmt::fmt PRIVATE CLI11::CLI11)

add_executable(xsift_cli main.cpp)
xsift_configure(xsift_cli)
set_target_properties(xsift_cli PROPERTIES OUTPUT_NAME xsift RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(xsift_cli PRIVATE xsift_commands)
