find_package(FastFloat REQUIRED)

xsift_layer(runtime USES xsift_xml xsift_compiler)
target_link_libraries(xsift_runtime PRIVATE FastFloat::fast_float PkgConfig::RE2)
xsift_inline_more(xsift_runtime)
