// The parts of an Input that each get a run of their own: itself, decompressed, or the members of an archive.
//
//   while (parts.next()) {
//     try { evaluate(parts.name(), parts.source()); } catch (...) { parts.fail(std::current_exception()); }
//   }
//   parts.finish();
//
// The fault of a member is told as a notice, so that the others can be read, and finish() then throws.
#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <string>

#include "engine/run/notices.hpp"
#include "input/archive/archive.hpp"
#include "input/source/globs.hpp"
#include "input/source/source.hpp"
#include "input/unpack.hpp"
#include "xsift/input.hpp"
#include "xsift/query.hpp"

namespace xsift::engine {

class InputMembers {
 public:
  // Called before each read of the input's own bytes, beneath any compression, and after each seek, with the
  // offset reached.
  using Watch = std::function<void(const input::Source&, std::uint64_t)>;

  // Reads nothing yet. The query and the notices must outlast it.
  InputMembers(const Query& query, Input input, Notices& notices, Watch watch = {});

  // False at the end. Throws InputError or LimitError for a fault of the input as a whole.
  bool next();
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] input::Source& source() { return *source_; }
  // The input itself, for Source::read_at(), if it is a file or memory and is not packed. Else null.
  [[nodiscard]] input::Source* plain_file() const { return !archive_ && source_->size() ? bytes_ : nullptr; }

  // The run over this part has thrown. Throws that again, unless it is the fault of one member.
  void fail(const std::exception_ptr& error);
  // Throws if a member failed.
  void finish() const;

 private:
  std::unique_ptr<input::PeekSource> unpack(std::unique_ptr<input::Source> source);
  bool next_member();
  bool open_member();
  void note_failure(const PlacedError& fault, bool limit);

  const Options& options_;
  Notices& notices_;
  std::string input_name_;
  std::unique_ptr<input::Source> unopened_;
  input::Source* bytes_ = unopened_.get();
  std::unique_ptr<input::Archive> archive_;
  std::unique_ptr<input::PeekSource> source_;
  std::string name_;

  // Of an archive.
  input::Globs globs_;
  std::string path_;
  std::string first_path_;
  std::uint64_t files_ = 0;
  std::uint64_t chosen_ = 0;
  std::uint64_t failures_ = 0;
  Diagnostic first_failure_;
  bool first_failure_is_limit_ = false;
};

std::unique_ptr<input::Source> watch_source(std::unique_ptr<input::Source> source, InputMembers::Watch watch);

}  // namespace xsift::engine
