xsift_pytest(edit edit_test.py)
xsift_pytest(fmt fmt_test.py)
xsift_pytest(split split_test.py)
xsift_pytest(in_place in_place_test.py)
