xsift_test(product SOURCES command_test.cpp input_test.cpp shared_inputs_test.cpp shell.cpp USES xsift_oracle)
xsift_pytest(archives archive_test.py)
