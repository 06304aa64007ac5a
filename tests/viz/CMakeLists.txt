xsift_test(viz SOURCES explain_test.cpp USES xsift::xsift)
