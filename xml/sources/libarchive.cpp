#include "xml/sources/libarchive.hpp"

#include <dlfcn.h>

#include <string>

#include "xsift/error.hpp"

namespace xsift::xml {
namespace {

static_assert(ARCHIVE_VERSION_NUMBER / 1000000 == 3, "the file name below is that of libarchive 3");
constexpr const char* kLibarchiveFile = "libarchive.so.13";

void* loaded(void* address) {
  if (address != nullptr) return address;
  const char* const cause = ::dlerror();
  throw InputError(std::string("the input is an archive, but libarchive does not load (") +
                   (cause != nullptr ? cause : kLibarchiveFile) +
                   "); install it, or unpack the archive first");
}

Libarchive load_libarchive() {
  void* const library = loaded(::dlopen(kLibarchiveFile, RTLD_LAZY | RTLD_LOCAL));
  Libarchive functions;
#define XSIFT_LOAD(name) \
  functions.name = reinterpret_cast<decltype(functions.name)>(loaded(::dlsym(library, "archive_" #name)));
  XSIFT_LIBARCHIVE_FUNCTIONS(XSIFT_LOAD)
#undef XSIFT_LOAD
  return functions;
}

}  // namespace

const Libarchive& libarchive() {
  static const Libarchive kFunctions = load_libarchive();
  return kFunctions;
}

}  // namespace xsift::xml
