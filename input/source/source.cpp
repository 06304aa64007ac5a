#include "input/source/source.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <iostream>
#include <string>
#include <system_error>
#include <utility>

#include "xsift/error.hpp"

namespace xsift::input {
namespace {

[[noreturn]] void throw_errno() { throw InputError(std::generic_category().message(errno)); }

class DescriptorSource final : public Source {
 public:
  DescriptorSource(int descriptor, bool owned) : descriptor_(descriptor), owned_(owned) {
    struct stat status {};
    if (::fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) return;
    if (!owned) start_ = ::lseek(descriptor, 0, SEEK_CUR);
    if (start_ >= 0 && start_ < status.st_size) size_ = status.st_size - start_;
  }
  DescriptorSource(const DescriptorSource&) = delete;
  DescriptorSource& operator=(const DescriptorSource&) = delete;
  ~DescriptorSource() override {
    if (owned_) ::close(descriptor_);
  }

  std::size_t read(std::span<char> space) override {
    if (was_read_whole_) return 0;
    for (;;) {
      const ssize_t size = ::read(descriptor_, space.data(), space.size());
      // A small file has shown its end, and asking again would cost two more calls.
      was_read_whole_ =
          owned_ && size > 0 && size < std::ssize(space) && static_cast<std::uint64_t>(size) == size_;
      if (size == 0) check_not_shrunk();
      if (size >= 0) return static_cast<std::size_t>(size);
      if (errno == EAGAIN) {
        // Whoever shares the descriptor may have made it non-blocking.
        pollfd request{.fd = descriptor_, .events = POLLIN};
        ::poll(&request, 1, -1);
      } else if (errno != EINTR) {
        throw_errno();
      }
    }
  }

  [[nodiscard]] bool may_block() const override {
    if (size_) return false;
    pollfd request{.fd = descriptor_, .events = POLLIN};
    return ::poll(&request, 1, 0) <= 0;
  }

  [[nodiscard]] std::optional<std::uint64_t> size() const override { return size_; }

  void seek(std::uint64_t offset) override {
    was_read_whole_ = false;
    if (::lseek(descriptor_, start_ + static_cast<off_t>(offset), SEEK_SET) < 0) throw_errno();
  }

  [[nodiscard]] std::size_t read_at(std::uint64_t offset, std::span<char> space) const override {
    for (;;) {
      const ssize_t size =
          ::pread(descriptor_, space.data(), space.size(), start_ + static_cast<off_t>(offset));
      if (size == 0) check_not_shrunk();
      if (size >= 0) return static_cast<std::size_t>(size);
      if (errno != EINTR) throw_errno();
    }
  }

 private:
  // A file of records without a root may be truncated between two of them, and would then look complete.
  void check_not_shrunk() const {
    struct stat status {};
    const off_t before = start_ + static_cast<off_t>(size_.value_or(0));
    if (!size_ || ::fstat(descriptor_, &status) != 0 || status.st_size >= before) return;
    throw InputError("the file shrank from " + std::to_string(before) + " to " +
                     std::to_string(status.st_size) + " bytes while it was read");
  }

  int descriptor_;
  bool owned_;
  bool was_read_whole_ = false;
  off_t start_ = 0;  // a borrowed descriptor may be part of the way through its file
  std::optional<std::uint64_t> size_;
};

class MemorySource final : public Source {
 public:
  explicit MemorySource(std::string_view bytes) : bytes_(bytes), rest_(bytes) {}

  std::size_t read(std::span<char> space) override {
    const std::size_t size = rest_.copy(space.data(), space.size());
    rest_.remove_prefix(size);
    return size;
  }

  [[nodiscard]] bool may_block() const override { return false; }
  [[nodiscard]] std::optional<std::uint64_t> size() const override { return bytes_.size(); }
  void seek(std::uint64_t offset) override { rest_ = bytes_.substr(offset); }
  [[nodiscard]] std::size_t read_at(std::uint64_t offset, std::span<char> space) const override {
    return offset < bytes_.size() ? bytes_.copy(space.data(), space.size(), offset) : 0;
  }

 private:
  std::string_view bytes_;
  std::string_view rest_;
};

// It reads the stream's buffer directly, since istream::read() waits until the whole space is filled.
class StreamSource final : public Source {
 public:
  explicit StreamSource(std::istream& stream) : stream_(&stream) {}

  std::size_t read(std::span<char> space) override {
    if (stream_->fail()) throw InputError("the stream is not open, or has failed");
    std::streambuf& buffer = *stream_->rdbuf();
    try {
      if (buffer.in_avail() <= 0 && buffer.sgetc() == std::streambuf::traits_type::eof()) {
        // std::cin reads through C's stdin, and reports its errors, even EAGAIN, as the end of the input.
        if (&buffer == std::cin.rdbuf() && std::ferror(stdin) != 0) throw_errno();
        return 0;
      }
      // A stream without a buffer promises only the byte that it has just shown.
      const auto size = std::clamp<std::streamsize>(buffer.in_avail(), 1, std::ssize(space));
      return static_cast<std::size_t>(buffer.sgetn(space.data(), size));
    } catch (const std::ios_base::failure& failure) {
      throw InputError(failure.code().message());
    }
  }

  [[nodiscard]] bool may_block() const override {
    return stream_->fail() || stream_->rdbuf()->in_avail() <= 0;
  }

 private:
  std::istream* stream_;
};

class FunctionSource final : public Source {
 public:
  FunctionSource(std::function<std::size_t(std::span<char>)> reader, std::function<bool()> ready)
      : reader_(std::move(reader)), ready_(std::move(ready)) {}

  std::size_t read(std::span<char> space) override {
    const std::size_t size = reader_(space);
    if (size > space.size()) {
      throw InputError("the reader returned " + std::to_string(size) + " for a space of " +
                       std::to_string(space.size()) + " bytes; to report a failure it should throw");
    }
    return size;
  }

  [[nodiscard]] bool may_block() const override { return !ready_ || !ready_(); }

 private:
  std::function<std::size_t(std::span<char>)> reader_;
  std::function<bool()> ready_;
};

}  // namespace

void Source::seek(std::uint64_t /*offset*/) { throw InputError("the input cannot seek"); }

std::size_t Source::read_at(std::uint64_t /*offset*/, std::span<char> /*space*/) const {
  throw InputError("the input cannot seek");
}

std::unique_ptr<Source> file_source(const std::filesystem::path& path) {
  for (;;) {
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (descriptor >= 0) return std::make_unique<DescriptorSource>(descriptor, true);
    if (errno != EINTR) throw_errno();
  }
}

std::unique_ptr<Source> descriptor_source(int descriptor) {
  return std::make_unique<DescriptorSource>(descriptor, false);
}

std::unique_ptr<Source> memory_source(std::string_view bytes) {
  return std::make_unique<MemorySource>(bytes);
}

std::unique_ptr<Source> stream_source(std::istream& stream) { return std::make_unique<StreamSource>(stream); }

std::unique_ptr<Source> function_source(std::function<std::size_t(std::span<char>)> reader,
                                        std::function<bool()> ready) {
  return std::make_unique<FunctionSource>(std::move(reader), std::move(ready));
}

}  // namespace xsift::input
