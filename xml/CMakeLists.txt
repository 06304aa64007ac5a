find_path(XSIFT_HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)

xsift_layer(xml
  SOURCES attributes.cpp bodies.cpp characters.cpp charset.cpp cursor.cpp declarations.cpp decoder.cpp doctype.cpp
          dtd_reader.cpp encodings.cpp entities.cpp external_text.cpp foreign.cpp handover.cpp html_entities.cpp
          input.cpp input_encoding.cpp kernels.cpp names.cpp namespace_rules.cpp namespaces.cpp parser.cpp pending.cpp
          prolog.cpp reader.cpp references.cpp repairs.cpp rewriting.cpp simd/targets.cpp state.cpp tags.cpp
          tokenizer.cpp writer.cpp)
target_include_directories(xsift_xml SYSTEM PRIVATE ${XSIFT_HIGHWAY_INCLUDE_DIR})

# This file includes itself once for each SIMD target. Highway's assertions would need its shared library.
set_source_files_properties(simd/targets.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON
  SKIP_PRECOMPILE_HEADERS ON
  COMPILE_DEFINITIONS "HWY_IS_DEBUG_BUILD=0;HWY_DISABLE_PCLMUL_AES")
