find_package(Boost 1.81 REQUIRED)
find_package(FastFloat REQUIRED)

xsift_layer(runtime USES xsift_xml xsift_compiler)
target_link_libraries(xsift_runtime PRIVATE Boost::headers FastFloat::fast_float PkgConfig::RE2)
# Boost.Multiprecision is slow to compile, so a change to another file must not compile it again.
set_source_files_properties(atoms/decimal.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
xsift_inline_more(xsift_runtime)
