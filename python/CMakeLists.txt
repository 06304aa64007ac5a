find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

# The folder python/ of the build can go on PYTHONPATH.
set(package ${CMAKE_CURRENT_BINARY_DIR}/xsift)

file(GLOB bindings CONFIGURE_DEPENDS bindings/*.cpp)
Python_add_library(xsift_python MODULE WITH_SOABI ${bindings})
xsift_configure(xsift_python)
set_target_properties(xsift_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
                                              CXX_VISIBILITY_PRESET hidden)
target_link_libraries(xsift_python PRIVATE xsift::xsift pybind11::headers)
# Otherwise the module would export every name of the engine.
target_link_options(xsift_python PRIVATE LINKER:--exclude-libs,ALL)

file(MAKE_DIRECTORY ${package})
file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/xsift CONFIGURE_DEPENDS xsift/*.py xsift/*.pyi xsift/py.typed)
foreach(source IN LISTS sources)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/xsift/${source} ${package}/${source} SYMBOLIC)
endforeach()
