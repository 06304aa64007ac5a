find_package(BZip2 REQUIRED)

xsift_test(layers SOURCES bzip2_test.cpp USES xsift_input BZip2::BZip2)
xsift_test(product SOURCES packed_test.cpp)
xsift_test(threads SOURCES ordered_decoder_test.cpp USES PkgConfig::XSIFT_CODECS BZip2::BZip2)
xsift_pytest(archives archive_test.py)
