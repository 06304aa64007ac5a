find_package(PkgConfig REQUIRED)
find_package(BZip2 REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(XSIFT_CODECS REQUIRED IMPORTED_TARGET GLOBAL libisal liblzma libzstd)
# Only its headers: sources/libarchive.cpp loads the library when it is needed.
find_path(XSIFT_LIBARCHIVE_INCLUDE_DIR archive_entry.h REQUIRED)

set(sources source.cpp sources/archive.cpp sources/bzip2_pieces.cpp sources/codecs.cpp sources/decompressor.cpp
            sources/format.cpp sources/gzip.cpp sources/libarchive.cpp sources/libarchive_reader.cpp
            sources/pipeline.cpp sources/unpack.cpp sources/zip/cursor.cpp sources/zip/directory.cpp
            sources/zip/member.cpp sources/zip/methods.cpp sources/zip/packed_data.cpp sources/zip/reader.cpp
            sources/zip/records.cpp sources/zip/via_libarchive.cpp)
list(TRANSFORM sources PREPEND ${CMAKE_CURRENT_LIST_DIR}/)
xsift_layer(source SOURCES ${sources})
target_include_directories(xsift_source SYSTEM PRIVATE ${XSIFT_LIBARCHIVE_INCLUDE_DIR})
target_link_libraries(xsift_source PRIVATE PkgConfig::XSIFT_CODECS BZip2::BZip2 Threads::Threads ${CMAKE_DL_LIBS})
