xsift_pytest(edit edit_test.py)
