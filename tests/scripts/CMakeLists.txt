xsift_pytest(lint_layers layers_test.py)
