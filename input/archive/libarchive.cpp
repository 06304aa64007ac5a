#include "input/archive/libarchive.hpp"

#include <string>

#include "base/shared_library.hpp"
#include "xsift/error.hpp"

namespace xsift::input {
namespace {

static_assert(ARCHIVE_VERSION_NUMBER / 1000000 == 3, "the file name below is that of libarchive 3");
constexpr const char* kLibarchiveFile = "libarchive.so.13";

Libarchive load_libarchive() {
  const SharedLibrary library(kLibarchiveFile, [](const std::string& cause) {
    throw InputError("the input is an archive, but libarchive does not load (" + cause +
                     "); install it, or unpack the archive first");
  });
  Libarchive functions;
#define XSIFT_LOAD(name) library.load(functions.name, "archive_" #name);
  XSIFT_LIBARCHIVE_FUNCTIONS(XSIFT_LOAD)
#undef XSIFT_LOAD
  return functions;
}

}  // namespace

const Libarchive& libarchive() {
  static const Libarchive kFunctions = load_libarchive();
  return kFunctions;
}

}  // namespace xsift::input
