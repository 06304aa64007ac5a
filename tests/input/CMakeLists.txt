find_package(BZip2 REQUIRED)
find_package(ZLIB REQUIRED)

xsift_test(layers SOURCES bzip2_test.cpp codecs_test.cpp
  USES xsift_input PkgConfig::XSIFT_CODECS BZip2::BZip2 ZLIB::ZLIB)
xsift_test(product SOURCES packed_test.cpp)
xsift_test(threads SOURCES archive_threads_test.cpp ordered_decoder_test.cpp
  USES PkgConfig::XSIFT_CODECS BZip2::BZip2 ZLIB::ZLIB)
xsift_pytest(archives archive_test.py)
