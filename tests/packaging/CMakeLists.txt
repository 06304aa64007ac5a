xsift_pytest(installation install_test.py "CXXFLAGS=${CMAKE_CXX_FLAGS}")
set_tests_properties(installation PROPERTIES LABELS packaging)
xsift_pytest(subproject_under_tsan subproject_test.py)
# It compiles the whole library once more.
set_tests_properties(subproject_under_tsan PROPERTIES TIMEOUT 900 LABELS tsan)
