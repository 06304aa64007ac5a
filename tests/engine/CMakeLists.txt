xsift_test(engine SOURCES library_test.cpp packed_test.cpp USES xsift::xsift)
xsift_test(threads SOURCES threads_test.cpp USES xsift::xsift)
xsift_test(flwr SOURCES flwr_test.cpp USES xsift::xsift)

xsift_pytest(saxon saxon_test.py)
set_tests_properties(saxon PROPERTIES SKIP_REGULAR_EXPRESSION "[0-9]+ skipped")
