find_path(XSIFT_HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)

xsift_layer(xml USES xsift_base)
target_include_directories(xsift_xml SYSTEM PRIVATE ${XSIFT_HIGHWAY_INCLUDE_DIR})

# This file includes itself once for each SIMD target. Highway's assertions would need its shared library.
set_source_files_properties(simd/targets.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON
  SKIP_PRECOMPILE_HEADERS ON
  COMPILE_DEFINITIONS "HWY_IS_DEBUG_BUILD=0;HWY_DISABLE_PCLMUL_AES;HWY_WANT_AVX3_DL")
