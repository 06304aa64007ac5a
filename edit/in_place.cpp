// Rewriter::replace(). The new file is written beside the old one, and renamed over it.
#include <sys/stat.h>

#include <algorithm>
#include <memory>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "base/moved_from.hpp"
#include "edit/rewriter_state.hpp"
#include "engine/compiled/internals.hpp"
#include "input/unpack.hpp"
#include "output/file/file_writer.hpp"

namespace xsift {
namespace {

// What changes when a file is written or replaced.
auto version_of(const std::filesystem::path& path) {
  struct stat status {};
  ::stat(path.c_str(), &status);
  return std::tuple(status.st_ino, status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
}

output::Compression compression_of(const std::filesystem::path& path) {
  input::PeekSource file(input::file_source(path));
  if (file.packing() != input::Packing::compressed) return output::Compression::none;
  switch (file.peek(1).front()) {
    case '\x1f': return output::Compression::gzip;
    case 'B': return output::Compression::bzip2;
    case '\xfd': return output::Compression::xz;
    default: return output::Compression::zstd;
  }
}

// Reads the old file once more, as far as the output agrees with it.
class OldContent {
 public:
  explicit OldContent(std::unique_ptr<input::Source> old) : old_(std::move(old)) {}

  void add(std::string_view bytes) {
    while (old_ && !bytes.empty()) {
      const std::size_t size = old_->read(std::span(block_).first(std::min(block_.size(), bytes.size())));
      if (size == 0 || bytes.substr(0, size) != std::string_view(block_.data(), size)) old_.reset();
      bytes.remove_prefix(size);
    }
  }
  bool differs() { return !old_ || old_->read(block_) > 0; }

 private:
  std::unique_ptr<input::Source> old_;
  std::vector<char> block_ = std::vector<char>(std::size_t{64} << 10U);
};

}  // namespace

bool Rewriter::replace(const std::filesystem::path& path) {
  const Options& options = detail::Access::compiled(alive(state_).query).options;
  const bool failed_before = std::exchange(state_->failed, true);
  std::error_code unknown;
  if (std::filesystem::is_other(path, unknown)) throw InputError("only a regular file can be replaced");
  const auto version = version_of(path);
  bool was_damaged = false;
  input::Salvage salvage;
  if (options.salvage) salvage = [&was_damaged](const std::string& /*repairs*/) { was_damaged = true; };
  std::unique_ptr<input::PeekSource> old =
      input::unpack(input::file_source(path), options.max_buffer, 1, salvage);
  if (old->packing() != input::Packing::none)
    throw InputError("an archive cannot be changed in place; unpack it first");
  OldContent comparison(std::move(old));
  output::FileWriter file(path, compression_of(path), output::Staging::scratch, options.threads);
  write(open(path), [&](std::string_view bytes) {
    comparison.add(bytes);
    file.write(bytes);
  });
  const bool differs = comparison.differs() || was_damaged;
  if (differs) {
    file.close();
    if (version_of(path) != version)
      throw InputError("the file changed while it was read, so it is left as it is");
    file.commit();
  }
  state_->failed = failed_before;
  return differs;
}

}  // namespace xsift
