xsift_test(product SOURCES flwr_test.cpp)
xsift_pytest(saxon saxon_test.py)
