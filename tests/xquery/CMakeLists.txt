xsift_test(product SOURCES flwr_test.cpp language_test.cpp)
xsift_pytest(saxon saxon_test.py)
xsift_pytest(random_flwr random_flwr_test.py)
xsift_pytest(streaming streaming_test.py)
