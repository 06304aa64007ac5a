xsift_test(product SOURCES functions_test.cpp library_test.cpp remedies_test.cpp)
xsift_test(threads SOURCES threads_test.cpp)
