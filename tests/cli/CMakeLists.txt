xsift_test(product SOURCES command_test.cpp input_test.cpp shared_inputs_test.cpp xml11_test.cpp USES xsift_oracle)
xsift_pytest(options options_test.py)
xsift_pytest(output output_test.py)
xsift_pytest(table_hints table_hints_test.py)
