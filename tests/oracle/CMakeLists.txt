find_package(LibXml2 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(ORACLE_RE2 REQUIRED IMPORTED_TARGET GLOBAL re2)
find_path(RAPIDXML_INCLUDE_DIR rapidxml/rapidxml.hpp REQUIRED)

add_library(xsift_oracle STATIC document.cpp evaluate.cpp functions.cpp libxml.cpp values.cpp)
xsift_configure(xsift_oracle)
target_include_directories(xsift_oracle SYSTEM PRIVATE ${RAPIDXML_INCLUDE_DIR})
target_link_libraries(xsift_oracle PUBLIC xsift_compiler PkgConfig::ORACLE_RE2 PRIVATE LibXml2::LibXml2)
