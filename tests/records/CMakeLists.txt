add_test(NAME records COMMAND /usr/bin/python3 -B -m pytest -q -rs -p no:cacheprovider
                              ${CMAKE_CURRENT_SOURCE_DIR}/records_test.py)
set_tests_properties(records PROPERTIES ENVIRONMENT XSIFT=$<TARGET_FILE:xsift_cli> TIMEOUT 300)
