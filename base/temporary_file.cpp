#include "base/temporary_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "xsift/error.hpp"

namespace xsift {
namespace {

int open_nameless(const std::string& folder) {
  const int descriptor = ::open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (descriptor >= 0) return descriptor;
  // Not every file system has O_TMPFILE.
  std::string name = folder + "/xsift-XXXXXX";
  const int named = ::mkostemp(name.data(), O_CLOEXEC);
  if (named >= 0) ::unlink(name.c_str());
  return named;
}

}  // namespace

TemporaryFile::~TemporaryFile() { clear(); }

void TemporaryFile::append(std::string_view bytes) {
  if (descriptor_ < 0) {
    const char* const chosen = ::secure_getenv("TMPDIR");
    folder_ = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
    descriptor_ = open_nameless(folder_);
    if (descriptor_ < 0) fail("make");
  }
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t written =
        ::pwrite(descriptor_, bytes.data() + done, bytes.size() - done, static_cast<off_t>(size_ + done));
    if (written < 0 && errno != EINTR) fail("write");
    done += written < 0 ? 0 : static_cast<std::size_t>(written);
  }
  size_ += bytes.size();
}

void TemporaryFile::read(std::uint64_t offset, std::span<char> space) const {
  for (std::size_t done = 0; done < space.size();) {
    const ssize_t got =
        ::pread(descriptor_, space.data() + done, space.size() - done, static_cast<off_t>(offset + done));
    if (got == 0) errno = EIO;
    if (got <= 0 && errno != EINTR) fail("read");
    done += got < 0 ? 0 : static_cast<std::size_t>(got);
  }
}

void TemporaryFile::clear() {
  if (descriptor_ >= 0) ::close(descriptor_);
  descriptor_ = -1;
  size_ = 0;
}

void TemporaryFile::fail(const char* action) const {
  const std::string cause = std::generic_category().message(errno);
  throw Error(std::string("cannot ") + action + " a temporary file in " + folder_ + ": " + cause +
              "; TMPDIR chooses another folder");
}

}  // namespace xsift
