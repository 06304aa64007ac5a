xsift_pytest(records records_test.py)
