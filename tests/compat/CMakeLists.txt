xsift_pytest(compat compat_test.py)

file(GLOB programs CONFIGURE_DEPENDS */programs/*.cpp)
foreach(program IN LISTS programs)
  cmake_path(GET program STEM name)
  cmake_path(REPLACE_EXTENSION program txt OUTPUT_VARIABLE printed)
  xsift_example(compat_${name} ${program} ${printed})
endforeach()
