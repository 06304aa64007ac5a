#include "output/file/staged_file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <charconv>
#include <cstdio>
#include <system_error>
#include <utility>

#include "xsift/error.hpp"

namespace xsift::output {
namespace {

constexpr int kMostLinks = 40;

// The number that a link such as /dev/fd/1 stands for, or -1.
int descriptor_named_by(const std::filesystem::path& link) {
  std::error_code unknown;
  if (!std::filesystem::equivalent(link.parent_path(), "/proc/self/fd", unknown)) return -1;
  const std::string digits = link.filename().string();
  int number = -1;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return number;
}

std::string scratch_name() {
  static std::atomic<std::uint64_t> made = 0;
  return ".xsift-" + std::to_string(::getpid()) + "-" + std::to_string(made++);
}

}  // namespace

StagedFile::StagedFile(const std::filesystem::path& path, Staging staging)
    : name_(path.string()), staging_(staging) {
  std::error_code error;
  // The working directory may change before the commit.
  target_ = std::filesystem::absolute(path, error);
  if (error) fail(path.empty() ? ENOENT : error.value());
  // The system is asked first, so that a link which it refuses to follow is not followed here either.
  struct stat older {};
  const bool exists = ::stat(target_.c_str(), &older) == 0;
  if (!exists && errno != ENOENT) fail(errno);
  int inherited = -1;
  for (int links = 0; std::filesystem::is_symlink(target_, error); ++links) {
    inherited = descriptor_named_by(target_);
    if (inherited >= 0) break;
    if (links == kMostLinks) fail(ELOOP);
    target_ = target_.parent_path() / std::filesystem::read_symlink(target_, error);
    if (error) fail(error.value());
  }
  if (inherited >= 0 || (exists && !S_ISREG(older.st_mode))) {
    // Opening /dev/stdout anew would lose the place that the shell has got to in a file.
    descriptor_ = inherited >= 0 ? ::fcntl(inherited, F_DUPFD_CLOEXEC, 0)
                                 : ::open(path.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY);
    if (descriptor_ < 0) fail(errno);
    return;
  }
  if (!target_.has_filename()) fail(EISDIR);
  create_stage(exists ? S_IRUSR | S_IWUSR : DEFFILEMODE);
  if (!exists) return;
  // Only root may give a file away, and some file systems have no modes. Neither is a reason to fail.
  const bool has_owner = ::fchown(descriptor_, older.st_uid, older.st_gid) == 0;
  [[maybe_unused]] const bool has_group =
      has_owner || ::fchown(descriptor_, static_cast<uid_t>(-1), older.st_gid) == 0;
  ::fchmod(descriptor_, older.st_mode & (has_owner ? ALLPERMS : ACCESSPERMS));
}

StagedFile::~StagedFile() {
  if (!stage_.empty() && (staging_ == Staging::scratch || size_ == 0) && owns_stage())
    ::unlink(stage_.c_str());
  if (descriptor_ >= 0) ::close(descriptor_);
}

// The file is always a new one, so nothing is written through a link that has its name.
void StagedFile::create_stage(mode_t mode) {
  while (descriptor_ < 0) {
    stage_ = target_;
    staging_ == Staging::partial ? stage_ += ".partial" : stage_.replace_filename(scratch_name());
    descriptor_ = ::open(stage_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (descriptor_ < 0 && errno != EEXIST) fail(errno);
    if (descriptor_ < 0 && staging_ == Staging::partial && ::unlink(stage_.c_str()) != 0 && errno != ENOENT) {
      const std::string cause = std::generic_category().message(errno);
      throw Error("cannot write " + name_ + ": " + stage_.string() + " is in the way: " + cause);
    }
  }
  struct stat status {};
  if (::fstat(descriptor_, &status) == 0) inode_ = status.st_ino;
}

// A second run with the same path puts its own file in the place of this one.
bool StagedFile::owns_stage() const {
  struct stat status {};
  return ::lstat(stage_.c_str(), &status) == 0 && status.st_ino == inode_;
}

void StagedFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
      size_ += written;
    } else if (errno == EAGAIN) {
      pollfd room{.fd = descriptor_, .events = POLLOUT, .revents = 0};
      ::poll(&room, 1, -1);
    } else if (errno != EINTR) {
      fail(errno);
    }
  }
}

void StagedFile::write_whole(std::string_view bytes) {
  const off_t before = size_;
  try {
    write(bytes);
  } catch (const Error&) {
    if (!stage_.empty() && ::ftruncate(descriptor_, before) == 0) size_ = before;
    throw;
  }
}

void StagedFile::close() {
  if (descriptor_ < 0) return;
  if (staging_ == Staging::scratch && !stage_.empty() && ::fsync(descriptor_) != 0) fail(errno);
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) fail(errno);
}

void StagedFile::commit() {
  close();
  if (stage_.empty()) return;
  if (!owns_stage())
    throw Error("cannot write " + name_ + ": another program has removed or replaced " + stage_.string());
  if (std::rename(stage_.c_str(), target_.c_str()) != 0) fail(errno);
  stage_.clear();
}

void StagedFile::fail(int cause) const {
  throw Error("cannot write " + name_ + ": " + std::generic_category().message(cause));
}

}  // namespace xsift::output
