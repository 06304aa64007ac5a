xsift_pytest(lint_layers layers_test.py)
xsift_pytest(count_skips skips_test.py)
xsift_pytest(function_reference function_reference_test.py)
