xsift_layer(output USES xsift_runtime)
find_package(BZip2 REQUIRED)
target_link_libraries(xsift_output PRIVATE PkgConfig::XSIFT_CODECS BZip2::BZip2)
xsift_inline_more(xsift_output)
