xsift_test(product SOURCES library_test.cpp)
xsift_test(threads SOURCES threads_test.cpp)
