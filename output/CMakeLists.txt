find_package(BZip2 REQUIRED)
find_package(FastFloat REQUIRED)
# Only its header: columnar/sqlite_connection.cpp loads the library when it is needed.
find_path(XSIFT_SQLITE_INCLUDE_DIR sqlite3.h REQUIRED)

xsift_layer(output USES xsift_runtime)
target_include_directories(xsift_output SYSTEM PRIVATE ${XSIFT_SQLITE_INCLUDE_DIR})
target_link_libraries(xsift_output PRIVATE FastFloat::fast_float PkgConfig::XSIFT_CODECS BZip2::BZip2)
xsift_inline_more(xsift_output)
