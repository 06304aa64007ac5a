// A file that is written under another name, and renamed when it is complete.
//
// The other name is beside the file that the path leads to, since a rename cannot leave its file system. What
// a rename would destroy, such as a device or a pipe, is written directly.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace xsift::output {

enum class Staging : std::uint8_t {
  partial,  // PATH.partial, which stays after a failure unless it is empty
  scratch,  // a name of its own, which is removed after a failure; the bytes are on the disk before the
            // rename
};

// All calls throw Error.
class StagedFile {
 public:
  StagedFile(const std::filesystem::path& path, Staging staging);
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  ~StagedFile();

  // After a failure the file keeps as much as fitted.
  void write(std::string_view bytes);
  // After a failure the file keeps none of these bytes.
  void write_whole(std::string_view bytes);
  void close();
  void commit();

  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  void create_stage(mode_t mode);
  [[nodiscard]] bool owns_stage() const;
  [[noreturn]] void fail(int cause) const;

  std::string name_;  // as the user gave it
  Staging staging_;
  std::filesystem::path target_;
  std::filesystem::path stage_;  // empty for a direct write, and after the commit
  int descriptor_ = -1;
  ino_t inode_ = 0;
  off_t size_ = 0;
};

}  // namespace xsift::output
