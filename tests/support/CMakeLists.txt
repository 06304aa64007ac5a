xsift_test(product SOURCES shell.cpp)
