xsift_test(product SOURCES flwr_test.cpp library_test.cpp packed_test.cpp)

# A program of its own, which ThreadSanitizer runs too.
find_package(BZip2 REQUIRED)
xsift_test(threads SOURCES threads_test.cpp ../xml/pipeline_test.cpp
                   USES xsift::xsift PkgConfig::XSIFT_CODECS BZip2::BZip2)

xsift_pytest(saxon saxon_test.py)
set_tests_properties(saxon PROPERTIES SKIP_REGULAR_EXPRESSION "[0-9]+ skipped")
