xsift_pytest(records records_test.py)
xsift_pytest(tables tables_test.py)
