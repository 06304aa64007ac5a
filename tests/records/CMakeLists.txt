xsift_pytest(records records_test.py)
xsift_pytest(tables tables_test.py)
xsift_pytest(formats formats_test.py)
xsift_pytest(sqlite sqlite_test.py)
