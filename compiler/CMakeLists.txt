find_package(Boost 1.81 REQUIRED)
find_package(FastFloat REQUIRED)
pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET GLOBAL re2)

xsift_layer(compiler USES xsift_base)
target_link_libraries(xsift_compiler PRIVATE Boost::headers FastFloat::fast_float PkgConfig::RE2)
