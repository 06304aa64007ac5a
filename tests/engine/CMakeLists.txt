xsift_test(product SOURCES functions_test.cpp library_test.cpp remedies_test.cpp)
xsift_test(threads SOURCES record_threads_test.cpp threads_test.cpp)
