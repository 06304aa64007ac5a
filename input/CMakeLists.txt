find_package(BZip2 REQUIRED)
pkg_check_modules(XSIFT_CODECS REQUIRED IMPORTED_TARGET GLOBAL libisal liblzma libzstd)
# Only its headers: archive/libarchive.cpp loads the library when it is needed.
find_path(XSIFT_LIBARCHIVE_INCLUDE_DIR archive_entry.h REQUIRED)

xsift_layer(input USES xsift_base)
target_include_directories(xsift_input SYSTEM PRIVATE ${XSIFT_LIBARCHIVE_INCLUDE_DIR})
target_link_libraries(xsift_input PRIVATE PkgConfig::XSIFT_CODECS BZip2::BZip2)
