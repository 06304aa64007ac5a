xsift_test(product SOURCES dot_test.cpp explain_test.cpp trace_test.cpp)

xsift_pytest(page page_test.py)
set_tests_properties(page PROPERTIES LABELS browser)
