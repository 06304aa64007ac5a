// The files of a split: their names, and the rule that none is overwritten.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "xsift/edit.hpp"
#include "xsift/output.hpp"

namespace xsift::edit {

// All calls throw Error.
class PartFiles {
 public:
  PartFiles(std::string pattern, const SplitOptions& options, unsigned threads);

  // `name` is any text, for {name}.
  void open(std::string_view name);
  [[nodiscard]] bool is_open() const { return file_.has_value(); }
  void write(std::string_view bytes) { file_->write(bytes); }
  // A part that is not completed stays as FILE.partial.
  void complete();
  [[nodiscard]] std::uint64_t count() const { return count_; }

 private:
  std::string pattern_;
  bool force_;
  unsigned threads_;
  std::uint64_t count_ = 0;
  std::optional<OutputFile> file_;
  std::set<std::string> written_;  // only if a name can come twice
};

}  // namespace xsift::edit
