find_path(XSIFT_HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)

xsift_layer(xml
  SOURCES attributes.cpp bodies.cpp characters.cpp cursor.cpp decoder.cpp input.cpp kernels.cpp names.cpp
          namespaces.cpp parser.cpp pending.cpp prolog.cpp reader.cpp repairs.cpp simd/targets.cpp state.cpp tags.cpp
          tokenizer.cpp writer.cpp)
target_sources(xsift_xml PRIVATE declarations.cpp doctype.cpp dtd_reader.cpp entities.cpp
                                 html_entities.cpp namespace_rules.cpp references.cpp rewriting.cpp)
target_sources(xsift_xml PRIVATE charset.cpp encodings.cpp external_text.cpp foreign.cpp input_encoding.cpp)
target_sources(xsift_xml PRIVATE handover.cpp)
target_include_directories(xsift_xml SYSTEM PRIVATE ${XSIFT_HIGHWAY_INCLUDE_DIR})

# This file includes itself once for each SIMD target. Highway's assertions would need its shared library.
set_source_files_properties(simd/targets.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON
  SKIP_PRECOMPILE_HEADERS ON
  COMPILE_DEFINITIONS "HWY_IS_DEBUG_BUILD=0;HWY_DISABLE_PCLMUL_AES")
